import type { Format, RecordType } from './format.js';
import { filtered, type Outcome, used } from './mapping.js';
import type { CheckOptions, InputFile } from './options.js';
import type { RunResult } from './result.js';
import { RunProgress } from './running/progress.js';
import { settleRecords } from './running/record-source.js';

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
