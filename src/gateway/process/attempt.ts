import { wallTime } from '../../common/values/dates.js';
import { copyState } from '../../storage/ledger/state.js';
import type { Ledger } from '../../storage/database/tables.js';
import type { RouteContext } from '../runtime/route-context.js';
import { inWorkFolder } from '../../storage/archive/archive.js';
import { TaskFailed } from './workers/pool.js';
import { failedResult } from '../../engine/results/faults.js';
import { jobInputs, type Input } from './inputs.js';
import type { Translation } from './job.js';

export interface Attempt extends Translation {
  /** Commits the mapping's changes to its state, in the transaction that records the outputs. */
  commitState(trx: Ledger): Promise<void>;
}

/** Translates some inputs without changing anything. What it made lasts as long as `use` runs. */
export function attempt<T>(
  run: RouteContext,
  inputs: readonly Input[],
  onError: 'hold' | 'skip' | undefined,
  use: (attempt: Attempt) => Promise<T>,
): Promise<T> {
  const { mapping, format, answers, settings, from, to, state } = run.route;
  return inWorkFolder(run.lease, async (folder) => {
    const copy = state === undefined ? undefined : await copyState(run.ledger, state, folder);
    const now = wallTime(run.now(), run.config.timeZone);
    const job = { mapping, format, answers, settings, from, to, onError, now, folder, statePath: copy?.path };
    const translation = await run.workers
      .run('translate', { ...job, inputs: jobInputs(run, inputs) })
      .catch((error: unknown): Translation => {
        if (!(error instanceof TaskFailed && error.kind !== 'machine')) throw error;
        const file = inputs[0]?.file.name ?? run.route.name;
        return { result: failedResult(file, 'not-translated', error.message), products: [] };
      });
    return use({ ...translation, commitState: async (trx) => copy?.save(trx) });
  });
}
