import type { InputFile, OutputFile, PipelineOptions } from '../../engine/mapping/options.js';
import { whenWrittenTo } from '../../engine/mapping/outputs.js';
import { runPipeline, type Step } from '../../engine/pipeline.js';
import { ResultBuilder } from '../../engine/results/builder.js';
import type { RunResult } from '../../engine/results/result.js';
import { describeOutput } from '../../engine/sinks/outputs.js';
import { RecordSource } from '../../engine/sources/record-source.js';
import { outputPhysicalFormat } from '../../format/model/files.js';
import type { Format, ReadRecord } from '../../format/model/format.js';
import { FormatCopier } from '../../format/write/copier.js';
import { passThrough } from '../check.js';

/**
 * Checks a file and copies its valid records byte for byte, in another encoding or framing if one is asked for.
 * Where records are skipped, the control totals are corrected.
 */
export function recodeFile(
  format: Format,
  input: InputFile,
  output: OutputFile,
  options: PipelineOptions = {},
): RunResult {
  const results = new ResultBuilder(options);
  const source = new RecordSource({ format, file: input }, results);
  const to = { ...outputPhysicalFormat(format, output), path: output.path };
  let copier: FormatCopier | undefined;
  // The copier needs the input's encoding and framing, which are known only once the input has been opened.
  const openCopier = (): FormatCopier => (copier ??= new FormatCopier(format, source.cursor.form, to));
  const step: Step<ReadRecord> = {
    takesControls: true,
    process(record) {
      const issue = openCopier().copy(record, source.cursor);
      return issue
        ? { is: 'rejected', remarks: [whenWrittenTo(to.encoding, issue)] }
        : passThrough(record.type);
    },
  };

  let result: RunResult | undefined;
  try {
    runPipeline({ source, step }, results);
    if (!results.passes) return results.build();
    const { issues, written } = openCopier().finish();
    for (const issue of issues) results.report({ file: format.id }, issue);
    result = results.build([describeOutput('file', format, written, source.reader.nameParts)]);
    return result;
  } finally {
    if (result?.status !== 'ok') copier?.abandon();
  }
}
