import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { sql } from 'kysely';
import type { StoredEntry } from '../../engine/state/store.js';
import { BATCH_ROWS } from '../database/batches.js';
import type { StateCommit } from '../database/state-tables.js';
import type { Ledger } from '../database/tables.js';
import type { StateBase } from '../scratch/change-file.js';
import { matchReads, type Reads } from '../scratch/reads.js';
import { commitChanges, readStateVersion } from './state.js';

/** Reads the journal of state changes, undoes a transfer's part of it, and purges it. */

/** A commit without its reads, which may be large. */
export type Commit = Omit<StateCommit, 'reads'>;

function selectCommits(ledger: Ledger) {
  return ledger
    .selectFrom('stateCommits')
    .select(['state', 'version', 'stamp', 'kind', 'transferId', 'at', 'changed', 'undone', 'purged']);
}

export function findCommit(ledger: Ledger, { state, version }: StateBase): Promise<Commit | undefined> {
  return selectCommits(ledger)
    .where((row) => row.and({ state, version }))
    .executeTakeFirst();
}

/** The commit of a transfer's translation. One that keeps no state, or is older than the journal, has none. */
export function findRunCommit(ledger: Ledger, transferId: number): Promise<Commit | undefined> {
  return selectCommits(ledger)
    .where((row) => row.and({ transferId, kind: 'run' }))
    .executeTakeFirst();
}

/** Whether a state was changed before the journal began. If not, a transfer with no commit has changed nothing in it. */
export async function isOlderThanJournal(ledger: Ledger, state: string): Promise<boolean> {
  if ((await readStateVersion(ledger, state)) === 0) return false;
  return (await findCommit(ledger, { state, version: 1 })) === undefined;
}

/** Oldest first. */
export function listCommitsAfter(ledger: Ledger, { state, version }: StateBase): Promise<Commit[]> {
  return selectCommits(ledger)
    .where('state', '=', state)
    .where('version', '>', version)
    .orderBy('version')
    .execute();
}

/** Yields, in batches, the entries that a commit changed, with the values that they had before it. */
export async function* iterateReplaced(
  ledger: Ledger,
  { state, version }: StateBase,
): AsyncGenerator<StoredEntry[]> {
  let last: StoredEntry | undefined;
  do {
    let query = ledger
      .selectFrom('stateChanges')
      .select(['collection', 'key', 'previous as value'])
      .where((row) => row.and({ state, version }));
    if (last) query = query.where(sql<boolean>`(collection, key) > (${last.collection}, ${last.key})`);
    const page = await query.orderBy('collection').orderBy('key').limit(BATCH_ROWS).execute();
    if (page.length > 0) yield page;
    last = page[BATCH_ROWS - 1];
    await yieldToEventLoop();
  } while (last);
}

/** A later commit that builds on an earlier one. Of one that was purged, that is no longer known, and so assumed. */
export interface Dependent extends Commit {
  readonly because: 'changed' | 'read' | 'purged';
}

/** The commits that stand in the way of undoing one, newest first. Its state must be locked. */
export async function listDependents(trx: Ledger, commit: Commit): Promise<Dependent[]> {
  if (commit.changed === 0) return [];
  const dependents: Dependent[] = [];
  for (const later of await listCommitsAfter(trx, commit)) {
    if (later.undone || later.kind === 'rollback') continue;
    const because = await findDependence(trx, commit, later);
    if (because) dependents.unshift({ ...later, because });
  }
  return dependents;
}

async function findDependence(
  trx: Ledger,
  commit: Commit,
  later: Commit,
): Promise<Dependent['because'] | undefined> {
  if (later.purged) return 'purged';
  const { state } = commit;
  const shared = await trx
    .selectFrom('stateChanges as earlier')
    .innerJoin('stateChanges as later', (join) =>
      join.onRef('later.collection', '=', 'earlier.collection').onRef('later.key', '=', 'earlier.key'),
    )
    .select('later.version')
    .where((row) => row.and({ 'earlier.state': state, 'earlier.version': commit.version }))
    .where((row) => row.and({ 'later.state': state, 'later.version': later.version }))
    .limit(1)
    .executeTakeFirst();
  if (shared) return 'changed';

  const { reads } = await trx
    .selectFrom('stateCommits')
    .select('reads')
    .where((row) => row.and({ state, version: later.version }))
    .executeTakeFirstOrThrow();
  if (reads === null) return undefined;
  const wasRead = matchReads(JSON.parse(reads) as Reads);
  for await (const batch of iterateReplaced(trx, commit)) if (batch.some(wasRead)) return 'read';
  return undefined;
}

/** Gives each entry that a commit changed the value that it had before. Its state must be locked. */
export async function undoCommit(trx: Ledger, commit: Commit, at: string): Promise<void> {
  const { state, version, transferId } = commit;
  await commitChanges(
    trx,
    { state, transferId, at, kind: 'rollback', reads: null },
    iterateReplaced(trx, commit),
  );
  await trx
    .updateTable('stateCommits')
    .set({ undone: 1 })
    .where((row) => row.and({ state, version }))
    .execute();
}

/** Purges the journal of these transfers, and of the corrections that no longer follow a transfer that has one. */
export async function purgeJournal(trx: Ledger, transferIds: readonly number[]): Promise<void> {
  const unpurged = selectCommits(trx).where('purged', '=', 0);
  for (const commit of await unpurged.where('transferId', 'in', transferIds).execute())
    await purgeCommit(trx, commit);
  const spentCorrections = unpurged.where('transferId', 'is', null).where(({ not, exists, selectFrom }) => {
    const earlierRuns = selectFrom('stateCommits as run')
      .select('run.version')
      .whereRef('run.state', '=', 'stateCommits.state')
      .whereRef('run.version', '<', 'stateCommits.version')
      .where('run.kind', '=', 'run')
      .where('run.purged', '=', 0);
    return not(exists(earlierRuns));
  });
  for (const commit of await spentCorrections.execute()) await purgeCommit(trx, commit);
}

async function purgeCommit(trx: Ledger, { state, version }: Commit): Promise<void> {
  await trx
    .updateTable('stateCommits')
    .set({ purged: 1, reads: null })
    .where((row) => row.and({ state, version }))
    .execute();
  await trx
    .deleteFrom('stateChanges')
    .where((row) => row.and({ state, version }))
    .execute();
}
