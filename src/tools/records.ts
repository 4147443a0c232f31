import { renameSync } from 'node:fs';
import type { Values } from '../record/layout/layout.js';
import { DataError } from '../common/errors/errors.js';
import { type Finding, Findings } from '../common/errors/findings.js';
import type { Format, RecordToWrite } from '../format/model/format.js';
import type { InputFile, OutputFile } from '../engine/mapping/options.js';
import { readFormat } from '../format/validate/reader.js';
import type { OutputResult } from '../engine/results/result.js';
import { ResultBuilder } from '../engine/results/builder.js';
import { describeOutput, finishRecordFile } from '../engine/sinks/outputs.js';
import { BatchWriter } from '../engine/fast/batch-writer.js';

/**
 * Yields the records of a file, one at a time. The first error is thrown as a `DataError`. Totals are verified when the
 * last record has been read, so nothing is certain until the loop has ended.
 */
export function* readRecords(
  format: Format,
  file: InputFile,
  onWarning?: (finding: Finding) => void,
): Generator<{ readonly number: number; readonly type: string; readonly values: Values }, void> {
  const findings = new Findings();
  const reader = readFormat(format, file, { findings });
  const report = (isValid: boolean): void => {
    if (!isValid || reader.failed) throw new DataError(findings.kept);
    if (onWarning) findings.kept.splice(0).forEach(onWarning);
  };
  for (const { number, type, values, sound } of reader.records()) {
    report(sound);
    yield { number, type: type.name, values };
  }
  report(true);
}

/** Writes a whole file, with its totals computed, or throws a `DataError` and leaves the path as it was. */
export function writeRecords(
  format: Format,
  file: OutputFile,
  records: Iterable<RecordToWrite>,
  now?: string,
): OutputResult {
  const results = new ResultBuilder({ now });
  const draft = { ...file, path: `${file.path}.${process.pid}.tmp` };
  const writer = new BatchWriter(format, draft);
  try {
    let number = 0;
    for (const record of records) {
      number += 1;
      for (const issue of writer.write([record])) results.report({ file: format.id, record: number }, issue);
      if (results.failed) break;
    }
    const nameParts = results.failed ? {} : finishRecordFile(format, writer, file.name ?? format.id, results);
    if (results.failed) throw new DataError(results.findings.kept);
    renameSync(draft.path, file.path);
    return { ...describeOutput('file', format, writer.summarize(), nameParts), path: file.path };
  } catch (error) {
    writer.abandon();
    throw error;
  }
}
