import type { Format, RecordType } from '../format/model/format.js';
import { filtered, type Outcome, used } from '../engine/mapping/mapping.js';
import type { CheckOptions, InputFile } from '../engine/mapping/options.js';
import type { RunResult } from '../engine/results/result.js';
import { RunProgress } from '../engine/results/progress.js';
import { settleRecords } from '../engine/sources/record-source.js';

/** Puts a file through every check of its format. The counts are of physical records, control records included. */
export function checkFile(format: Format, file: InputFile, options: CheckOptions = {}): RunResult {
  const { now, settings, reportFolder } = options;
  const progress = new RunProgress({ now, settings, reportFolder });
  settleRecords({ name: 'file', format, file }, progress, {
    detail: ({ type }) => outcomeOf(type),
    control: () => undefined,
    runs: { take: outcomeOf },
  });
  return progress.result([]);
}

function outcomeOf({ ignored }: RecordType): Outcome {
  return ignored ? filtered(ignored) : used;
}
