import { rmSync } from 'node:fs';
import type { Values } from '../../record/layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';
import type { Format } from '../../format/model/format.js';
import type { FormatOutput, TableOutput } from '../mapping/mapping.js';
import { formatDecimal } from '../../common/values/money.js';
import type { OutputFile } from '../mapping/options.js';
import { readFormat } from '../../format/validate/reader.js';
import type { OutputResult } from '../results/result.js';
import { createFormatWriter, type FormatWriter } from '../../format/write/writer.js';
import type { RunProgress } from '../results/progress.js';

/** One output file of a run, be it records or a table. */
export interface OutputSink {
  /** What findings call it. */
  readonly label: string;
  /** Writes all of the records or, if the remarks hold an error, none. */
  write(records: readonly Values[]): readonly Issue[];
  finish(progress: RunProgress, nameParts: Readonly<Record<string, string>>): Promise<OutputResult>;
  /** Removes the file. */
  abandon(): void;
}

export function formatSink(
  name: string,
  { format, neverRepeats }: FormatOutput,
  file: OutputFile,
): OutputSink {
  const writer = createFormatWriter(format, file, { neverRepeats });
  const onlyType = format.records.length === 1 ? format.records[0]?.name : undefined;
  return {
    label: format.id,
    write(records) {
      const remarks = writer.write(
        records.map((values) => ({ type: onlyType ?? String(values._record), values })),
      );
      // A file with a checker is read back, and its warnings are given then.
      return format.checker ? remarks.filter(({ severity }) => severity === 'error') : remarks;
    },
    async finish(progress, nameParts) {
      const found = finishFile(format, file, writer, progress);
      return writer.result(name, { ...found, ...nameParts });
    },
    abandon: () => writer.abandon(),
  };
}

/** Completes a file, and puts it through its format's checker. Gives the parts of its name that the checker found. */
export function finishFile(
  format: Format,
  file: OutputFile,
  writer: FormatWriter,
  progress: RunProgress,
): Readonly<Record<string, string>> {
  const name = file.name ?? format.id;
  for (const remark of writer.finish()) progress.remark({ file: name }, remark);
  if (!format.checker || progress.failed) return {};
  const { options, findings } = progress;
  const written = { path: file.path, name, ...writer.form };
  const reader = readFormat(format, written, { ...options, findings, report: progress.textReporter(name) });
  for (const record of reader.records()) if (!record.sound) progress.failed = true;
  if (reader.failed) progress.failed = true;
  return reader.nameParts;
}

export async function tableSink(name: string, declared: TableOutput, file: OutputFile): Promise<OutputSink> {
  const { createTableFile } = await import('../../table/model/write.js');
  const { columns, rootName, rowName, amount, movesMoney = false } = declared;
  const { path, kind = declared.kind } = file;
  const table = createTableFile(path, columns, { kind, name: rootName ?? name, rowName });
  let rows = 0;
  let units = 0n;
  return {
    label: name,
    write(records) {
      for (const row of records) {
        table.add(row);
        rows += 1;
        const value = amount === undefined ? undefined : row[amount];
        if (typeof value === 'bigint') units += value;
      }
      return [];
    },
    async finish(_, nameParts) {
      await table.close();
      const datasetName = declared.datasetName.replace(new RegExp(`\\.${declared.kind}$`), `.${kind}`);
      const total = amount === undefined ? undefined : formatDecimal(units, columns[amount]?.scale ?? 2);
      const counts = { records: rows, details: rows, amount: total };
      return { name, path, ...counts, datasetName, nameParts, replacesList: false, movesMoney };
    },
    abandon() {
      table.abandon();
      rmSync(path, { force: true });
    },
  };
}
