import { randomUUID } from 'node:crypto';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import type { StoredEntry } from '../../engine/state/store.js';
import type { StateCommit } from '../database/state-tables.js';
import type { Ledger } from '../database/tables.js';
import { readChanges, readHeader, type StateBase } from '../scratch/change-file.js';
import { atomically, ConflictError } from './changes.js';

/** Every change to a mapping's state goes through here, and is entered in the journal with what it replaces. */

export type EntryKey = Pick<StoredEntry, 'collection' | 'key'>;

/** Whose changes they are: a transfer's, or with `null` an operator's. */
type Origin = Pick<StateCommit, 'transferId' | 'at'>;

/**
 * Commits a change file. Call it in the transaction that records what the changes are for. It throws a
 * `ConflictError` if the state has moved since they were made.
 */
export async function saveChanges(trx: Ledger, changeFile: string, origin: Origin): Promise<void> {
  const { state, version, reads } = await readHeader(changeFile);
  await lockState(trx, state);
  if (await hasStateMoved(trx, { state, version })) throw new ConflictError(`the state ${state}`);
  const details =
    origin.transferId === null
      ? ({ kind: 'correction', reads: null } as const)
      : ({ kind: 'run', reads: JSON.stringify(reads) } as const);
  await commitChanges(trx, { state, ...origin, ...details }, readChanges(changeFile));
}

/** Whether any entry has been set or deleted since a version. */
export async function hasStateMoved(ledger: Ledger, { state, version }: StateBase): Promise<boolean> {
  const current = await readStateVersion(ledger, state);
  const { idle } = await ledger
    .selectFrom('stateCommits')
    .select(({ fn }) => fn.countAll<number>().as('idle'))
    .where((row) => row.and({ state, changed: 0 }))
    .where('version', '>', version)
    .where('version', '<=', current)
    .executeTakeFirstOrThrow();
  return version + idle !== current;
}

export async function readStateVersion(ledger: Ledger, state: string): Promise<number> {
  const row = await ledger
    .selectFrom('states')
    .select('version')
    .where('name', '=', state)
    .executeTakeFirst();
  return row?.version ?? 0;
}

/** Keeps every other transaction from changing a state until this one ends. */
export async function lockState(trx: Ledger, state: string): Promise<void> {
  await trx
    .insertInto('states')
    .values({ name: state, version: 0 })
    .onConflict((conflict) =>
      conflict.column('name').doUpdateSet((row) => ({ version: row.ref('states.version') })),
    )
    .execute();
}

/** Applies changes as the next version of a state, which must be locked. */
export async function commitChanges(
  trx: Ledger,
  commit: Origin & Pick<StateCommit, 'state' | 'kind' | 'reads'>,
  batches: AsyncIterable<readonly StoredEntry[]>,
): Promise<void> {
  const { state } = commit;
  const version = (await readStateVersion(trx, state)) + 1;
  let changed = 0;
  for await (const batch of batches) {
    const replaced = await readEntries(trx, state, batch);
    await trx
      .insertInto('stateChanges')
      .values(
        replaced.map(({ collection, key, value }) => ({ state, version, collection, key, previous: value })),
      )
      .execute();
    await writeEntries(trx, state, batch);
    changed += batch.length;
    await yieldToEventLoop();
  }
  await trx.updateTable('states').set({ version }).where('name', '=', state).execute();
  await trx
    .insertInto('stateCommits')
    .values({ ...commit, version, changed, stamp: randomUUID() })
    .execute();
}

/** The present values of a batch of entries, with `null` for one that does not exist. */
export async function readEntries(
  ledger: Ledger,
  state: string,
  wanted: readonly EntryKey[],
): Promise<StoredEntry[]> {
  const entries: StoredEntry[] = [];
  for (const [collection, keys] of groupKeys(wanted)) {
    const rows = await ledger
      .selectFrom('stateEntries')
      .select(['key', 'value'])
      .where((row) => row.and({ state, collection }))
      .where('key', 'in', keys)
      .execute();
    const values = new Map(rows.map(({ key, value }) => [key, value]));
    for (const key of keys) entries.push({ collection, key, value: values.get(key) ?? null });
  }
  return entries;
}

async function writeEntries(trx: Ledger, state: string, batch: readonly StoredEntry[]): Promise<void> {
  for (const [collection, keys] of groupKeys(batch.filter(({ value }) => value === null))) {
    await trx
      .deleteFrom('stateEntries')
      .where((row) => row.and({ state, collection }))
      .where('key', 'in', keys)
      .execute();
  }
  const kept = batch.flatMap(({ collection, key, value }) =>
    value === null ? [] : { state, collection, key, value },
  );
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

function groupKeys(entries: readonly EntryKey[]): Map<string, string[]> {
  const byCollection = new Map<string, string[]>();
  for (const { collection, key } of entries) {
    const keys = byCollection.get(collection) ?? [];
    keys.push(key);
    byCollection.set(collection, keys);
  }
  return byCollection;
}

/** Empties the state of every mapping, and its journal. Only the demo has a use for this. */
export function deleteAllState(ledger: Ledger): Promise<void> {
  return atomically(ledger, async (trx) => {
    for (const table of ['stateEntries', 'stateChanges', 'stateCommits'] as const)
      await trx.deleteFrom(table).execute();
    await trx
      .updateTable('states')
      .set((row) => ({ version: row('version', '+', 1) }))
      .execute();
  });
}
