import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { openScratchStore } from '../../engine/state/sqlite-store.js';
import type { Store } from '../../engine/state/store.js';
import { workFolder } from '../../storage/archive/archive.js';
import { addEvent } from '../../storage/ledger/changes.js';
import { openLedger } from '../../storage/database/open.js';
import type { Decision } from '../../storage/ledger/pause.js';
import { commitState, loadState } from '../../storage/ledger/state.js';
import type { Ledger } from '../../storage/database/tables.js';

export interface Correction extends Decision {
  /** What was changed, for the ledger. It holds no personal data. */
  readonly what: string;
}

type Use<T> = (state: Pick<Store, 'collection'>) => T | Promise<T>;

/** Shows a copy of a home's mapping state. Changes to it are dropped. */
export function readMappingState<T>(home: string, name: string, use: Use<T>): Promise<T> {
  return withCopy(home, name, async (store) => use(store));
}

/** Commits the changes together with who made them and why. A translation that was under way is run again. */
export function correctMappingState<T>(
  home: string,
  name: string,
  { who, why, at, what }: Correction,
  change: Use<T>,
): Promise<T> {
  return withCopy(home, name, async (store, ledger, version) => {
    const outcome = await change(store);
    await ledger.transaction().execute(async (trx) => {
      await commitState(trx, name, version, store);
      const message = `state ${name}: ${what}`;
      await addEvent(trx, null, at.toISOString(), { kind: 'state-corrected', message, who, why });
    });
    return outcome;
  });
}

async function withCopy<T>(
  home: string,
  name: string,
  use: (store: Store, ledger: Ledger, version: number) => Promise<T>,
): Promise<T> {
  const ledger = await openLedger(home);
  await mkdir(workFolder(home), { recursive: true, mode: 0o700 });
  const folder = await mkdtemp(join(workFolder(home), 'state-'));
  const store = openScratchStore(join(folder, 'state.db'));
  try {
    return await use(store, ledger, await loadState(ledger, name, store));
  } finally {
    store.close();
    await rm(folder, { recursive: true, force: true });
    await ledger.destroy();
  }
}
