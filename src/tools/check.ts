import { readInBatches } from '../engine/fast/read-batches.js';
import { filtered, type Outcome, used } from '../engine/mapping/mapping.js';
import type { CheckOptions, InputFile } from '../engine/mapping/options.js';
import { runPipeline, type Step } from '../engine/pipeline.js';
import { ResultBuilder } from '../engine/results/builder.js';
import type { RunResult } from '../engine/results/result.js';
import { RecordSource } from '../engine/sources/record-source.js';
import type { Format, ReadRecord, RecordType } from '../format/model/format.js';
import { withReports, withTagBeside } from './files.js';

/** Puts a file through every check of its format. The tally includes the control records. */
export function checkFile(format: Format, file: InputFile, options: CheckOptions = {}): RunResult {
  const { now, settings, reportFolder } = options;
  const results = new ResultBuilder({ now, settings, reportFolder });
  const source = new RecordSource({ format, file }, results);
  const step: Step<ReadRecord> = { takesControls: true, process: ({ type }) => passThrough(type) };
  runPipeline({ source, step, fastPath: readInBatches(source, { process: passThrough }) }, results);
  return results.build();
}

/** The outcome of a valid record that goes to the partner as it is. */
export function passThrough({ role, ignored }: RecordType): Outcome {
  return role === 'detail' && ignored ? filtered(ignored) : used;
}

/** The `check` command: checks a file against the TAG beside it too, and writes the standard reports. */
export function runCheck(format: Format, file: InputFile, options: CheckOptions): Promise<RunResult> {
  return withReports(options.reportFolder, () => checkFile(format, withTagBeside(file), options));
}
