import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { sql } from 'kysely';
import { UsageError } from '../../common/errors/errors.js';
import type { Store, StoredEntry } from '../../engine/state/store.js';
import { BATCH_ROWS } from '../database/batches.js';
import type { Ledger } from '../database/tables.js';
import { toJson } from '../json.js';
import type { StateCopy } from '../scratch/change-file.js';
import { openStateCopy } from '../scratch/scratch.js';
import { findCommit, iterateReplaced, listCommitsAfter } from './journal.js';
import { readEntries, readStateVersion } from './state.js';

/** Where a copy says which commit it is a copy of. No mapping has a collection of such a name. */
const MARK = { collection: '\u0001copy', key: 'of' } as const;

interface Mark {
  readonly version: number;
  readonly stamp: string;
}

/**
 * Brings the working copy of a state in a folder up to date. A copy that the journal shows to be an earlier version
 * of this very state gets only the entries that have changed since. Any other is made anew.
 */
export async function updateCopy(ledger: Ledger, state: string, folder: string): Promise<StateCopy> {
  const path = join(folder, `${encodeURIComponent(state)}.db`);
  // The version is read first, so that a change made while the entries are read fails the commit of the run.
  const copy = { path, state, version: await readStateVersion(ledger, state) };
  if (existsSync(path) && (await fill(ledger, copy, catchUp).catch(ignoreDamage))) return copy;
  for (const suffix of ['', '-journal']) rmSync(path + suffix, { force: true });
  await fill(ledger, copy, loadAll);
  return copy;
}

/** A copy that cannot be opened or read is as good as none. */
function ignoreDamage(error: Error & { code?: unknown }): false {
  if (error instanceof UsageError || error.code === 'SQLITE_CORRUPT') return false;
  throw error;
}

/** Commits what `load` puts in the copy together with its mark, unless `load` gives up by returning `false`. */
async function fill(
  ledger: Ledger,
  copy: StateCopy,
  load: (ledger: Ledger, copy: StateCopy, store: Store) => Promise<boolean>,
): Promise<boolean> {
  const store = openStateCopy(copy.path);
  try {
    if (!(await load(ledger, copy, store))) return false;
    const commit = await findCommit(ledger, copy);
    // A copy that was filled while the state changed is of no one version, so it gets no mark and is used only once.
    const isExact = commit && (await readStateVersion(ledger, copy.state)) === copy.version;
    store.load([
      { ...MARK, value: isExact ? toJson({ version: commit.version, stamp: commit.stamp }) : null },
    ]);
    store.commit();
    return true;
  } finally {
    store.close();
  }
}

async function catchUp(ledger: Ledger, { state, version }: StateCopy, store: Store): Promise<boolean> {
  const mark = store.collection<Mark>(MARK.collection).get(MARK.key);
  if (!mark) return false;
  const base = { state, version: mark.version };
  if ((await findCommit(ledger, base))?.stamp !== mark.stamp) return false;
  const missed = (await listCommitsAfter(ledger, base)).filter((commit) => commit.version <= version);
  if (mark.version + missed.length !== version) return false;
  for (const commit of missed) {
    let loaded = 0;
    for await (const batch of iterateReplaced(ledger, commit)) {
      store.load(await readEntries(ledger, state, batch));
      loaded += batch.length;
    }
    // Its changes have been purged, perhaps while they were read.
    if (loaded !== commit.changed) return false;
  }
  return true;
}

async function loadAll(ledger: Ledger, { state }: StateCopy, store: Store): Promise<true> {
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
  return true;
}
