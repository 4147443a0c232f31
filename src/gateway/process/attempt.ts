import { join } from 'node:path';
import { wallTime } from '../../common/values/dates.js';
import { openScratchStore } from '../../engine/state/sqlite-store.js';
import { commitState, loadState } from '../../storage/ledger/state.js';
import type { Ledger } from '../../storage/database/tables.js';
import type { RouteContext } from '../runtime/route-context.js';
import { inWorkFolder } from '../../storage/archive/work-folder.js';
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
    const copy =
      state === undefined ? undefined : await copyState(run.ledger, state, join(folder, 'state.db'));
    const now = wallTime(run.now(), run.config.timeZone);
    const job = { mapping, format, answers, settings, from, to, onError, now, folder, statePath: copy?.path };
    const translation = await run.workers
      .run('translate', { ...job, inputs: jobInputs(run, inputs) })
      .catch((error: unknown): Translation => {
        if (!(error instanceof TaskFailed && error.lasting)) throw error;
        const file = inputs[0]?.file.name ?? run.route.name;
        return { result: failedResult(file, 'not-translated', error.message), products: [] };
      });
    return use({ ...translation, commitState: async (trx) => copy?.commit(trx) });
  });
}

async function copyState(
  ledger: Ledger,
  state: string,
  path: string,
): Promise<{ path: string; commit(trx: Ledger): Promise<void> }> {
  const store = openScratchStore(path);
  try {
    const version = await loadState(ledger, state, store);
    store.commit();
    return { path, commit: (trx) => commitCopy(trx, state, version, path) };
  } finally {
    store.close();
  }
}

async function commitCopy(trx: Ledger, state: string, version: number, path: string): Promise<void> {
  const store = openScratchStore(path);
  try {
    await commitState(trx, state, version, store);
  } finally {
    store.close();
  }
}
