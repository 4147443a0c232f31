import { join } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { sql } from 'kysely';
import type { Store, StoredEntry } from '../../engine/state/store.js';
import { BATCH_ROWS, inBatches } from '../database/batches.js';
import { withScratchStore } from '../scratch/scratch.js';
import { ConflictError } from './changes.js';
import type { Ledger } from '../database/tables.js';

/** A working copy of a mapping's state, in a scratch store that a thread without a ledger can open. */
export interface StateCopy {
  readonly path: string;
  /** Saves what was committed to the copy. Call it in the transaction that records what the changes are for. */
  save(trx: Ledger): Promise<void>;
}

/** Copies a mapping's state into a work folder. Saving throws a `ConflictError` if the state has changed since. */
export async function copyState(ledger: Ledger, state: string, folder: string): Promise<StateCopy> {
  const path = join(folder, 'state.db');
  const version = await withScratchStore(path, (store) => loadState(ledger, state, store));
  return { path, save: (trx) => withScratchStore(path, (store) => commitState(trx, state, version, store)) };
}

/** Gives the version that `commitState` needs. */
async function loadState(ledger: Ledger, state: string, store: Store): Promise<number> {
  // The version is read first, so that a change made while the pages are read fails the commit.
  const row = await ledger
    .selectFrom('states')
    .select('version')
    .where('name', '=', state)
    .executeTakeFirst();
  let last: StoredEntry | undefined;
  do {
    let query = ledger
      .selectFrom('stateEntries')
      .select(['collection', 'key', 'value'])
      .where('state', '=', state);
    if (last) query = query.where(sql<boolean>`(collection, key) > (${last.collection}, ${last.key})`);
    const page = await query.orderBy('collection').orderBy('key').limit(BATCH_ROWS).execute();
    store.load(page);
    last = page[BATCH_ROWS - 1];
    await yieldToEventLoop();
  } while (last);
  return row?.version ?? 0;
}

async function commitState(trx: Ledger, state: string, version: number, store: Store): Promise<void> {
  const advanced = await trx
    .insertInto('states')
    .values({ name: state, version: version + 1 })
    .onConflict((conflict) =>
      conflict
        .column('name')
        .doUpdateSet({ version: version + 1 })
        .where('states.version', '=', version),
    )
    .returning('name')
    .executeTakeFirst();
  if (!advanced) throw new ConflictError(`the state ${state}`);
  for (const batch of inBatches(store.changes())) {
    await applyChanges(trx, state, batch);
    await yieldToEventLoop();
  }
}

async function applyChanges(trx: Ledger, state: string, batch: readonly StoredEntry[]): Promise<void> {
  const kept = [];
  for (const { collection, key, value } of batch) {
    if (value !== null) kept.push({ state, collection, key, value });
    else
      await trx
        .deleteFrom('stateEntries')
        .where((row) => row.and({ state, collection, key }))
        .execute();
  }
  if (kept.length === 0) return;
  await trx
    .insertInto('stateEntries')
    .values(kept)
    .onConflict((conflict) =>
      conflict
        .columns(['state', 'collection', 'key'])
        .doUpdateSet((row) => ({ value: row.ref('excluded.value') })),
    )
    .execute();
}

/** Empties the state of every mapping. Only the demo has a use for this. */
export async function deleteAllState(ledger: Ledger): Promise<void> {
  await ledger.deleteFrom('stateEntries').execute();
}
