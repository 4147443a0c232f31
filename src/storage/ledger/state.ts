import { setImmediate as breathe } from 'node:timers/promises';
import { sql } from 'kysely';
import type { Store, StoredEntry } from '../../engine/state/store.js';
import { BATCH_ROWS, inBatches } from '../database/batches.js';
import { ConflictError } from './changes.js';
import type { Ledger } from '../database/tables.js';

/** Copies a mapping's state into a working store, and gives the version that `commitState` needs. */
export async function loadState(ledger: Ledger, state: string, store: Store): Promise<number> {
  // Read first: a change made while the pages are read then fails the commit.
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
    await breathe();
  } while (last);
  return row?.version ?? 0;
}

/** Call it in the transaction that records what the changes are for. Gives the number of entries changed. */
export async function commitState(
  trx: Ledger,
  state: string,
  version: number,
  store: Pick<Store, 'changes'>,
): Promise<number> {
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
  let count = 0;
  for (const batch of inBatches(store.changes())) {
    await applyChanges(trx, state, batch);
    count += batch.length;
    await breathe();
  }
  return count;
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
