import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type BetterSqlite3 from 'better-sqlite3';
import { UsageError } from '../../common/errors/errors.js';
import type { Collection, Scratch, Store, StoredEntry } from '../../engine/state/store.js';
import { fromJson, toJson } from '../json.js';
import { EntryCache } from './entry-cache.js';

const FILE_VERSION = 1;
const PAGE_OF_ENTRIES = 1_000;
const LAST_CHARACTER = '\u{10FFFF}';
const CACHE_KIB = 64 * 1024;

/** Opens or makes a store. It is locked until it is closed, so that two runs cannot work from the same state. */
export function openStore(path: string): Store {
  return open(path, ['synchronous = FULL']);
}

/**
 * Opens or makes the working copy of a state that the ledger keeps. It lasts from run to run, so its commits are
 * synced, and an index finds a run's few changes among its many entries.
 */
export function openStateCopy(path: string): Store {
  const index = 'create index if not exists changed_entries on entries (collection, key) where changed';
  return open(path, ['synchronous = FULL'], index);
}

/** Scratch data need not survive a crash, so nothing is synced. */
function openScratchStore(path: string): Store {
  return open(path, ['journal_mode = MEMORY', 'synchronous = OFF']);
}

/** The space is a private folder, since it holds personal data. All of its collections share one database. */
export function openScratch(parent = tmpdir()): Scratch {
  let folder: string | undefined;
  let store: Store | undefined;
  let count = 0;

  function newPath(): string {
    folder ??= mkdtempSync(join(parent, 'crossdock-scratch-'));
    return join(folder, String(count++));
  }

  return {
    newPath,
    collection() {
      store ??= openScratchStore(newPath());
      return store.collection(String(count++));
    },
    close() {
      store?.close();
      if (folder) rmSync(folder, { recursive: true, force: true });
    },
  };
}

function open(path: string, pragmas: readonly string[], moreSchema = ''): Store {
  // SQLite is loaded here, so that a run with no state and no join does not pay for it.
  const Database = createRequire(import.meta.url)('better-sqlite3') as typeof BetterSqlite3;
  const database = new Database(path);
  try {
    for (const pragma of [...pragmas, `cache_size = -${CACHE_KIB}`]) database.pragma(pragma);
    database.exec('begin immediate');
    prepareFile(database, path);
    database.exec(moreSchema);
    return createStore(database);
  } catch (error) {
    database.close();
    if (!(error instanceof Database.SqliteError)) throw error;
    throw new UsageError(
      `${path}: ${error.code === 'SQLITE_BUSY' ? 'another run is using it' : error.message}`,
    );
  }
}

function prepareFile(database: BetterSqlite3.Database, path: string): void {
  const version = Number(database.pragma('user_version', { simple: true }));
  if (version > FILE_VERSION) throw new UsageError(`${path} was written by a newer version of Crossdock`);
  if (version === FILE_VERSION) return;
  database.exec(`
    create table entries (
      collection text not null, key text not null, value text, changed integer not null,
      primary key (collection, key)
    ) without rowid;
    pragma user_version = ${FILE_VERSION}`);
}

function createStore(database: BetterSqlite3.Database): Store {
  const put = database.prepare('insert or replace into entries values (?, ?, ?, ?)');
  const remove = database.prepare('delete from entries where collection = ? and key = ?');
  const get = database.prepare<[string, string], string | null>(
    'select value from entries where collection = ? and key = ?',
  );
  const pageFrom = database.prepare<[string, string, string], [string, string]>(
    `select key, value from entries where collection = ? and key >= ? and key < ? and value is not null
     order by key limit ${PAGE_OF_ENTRIES}`,
  );
  const changed = database.prepare<[], StoredEntry>(
    'select collection, key, value from entries where changed',
  );
  get.pluck();
  pageFrom.raw();
  const firstEntry = database.prepare('select 1 from entries where collection = ? limit 1');
  const cache = new EntryCache({
    read: (name, key) => get.get(name, key) ?? null,
    isEmpty: (name) => firstEntry.get(name) === undefined,
  });
  const write = (name: string, key: string, json: string | null): void => {
    cache.open(name);
    put.run(name, key, json, 1);
    cache.set(name, key, json);
  };
  const execute = (statements: string): void => {
    cache.clear();
    database.exec(statements);
  };

  const collection = <T>(name: string): Collection<T> => ({
    get(key) {
      const json = cache.get(name, key);
      return typeof json === 'string' ? fromJson<T>(json) : undefined;
    },
    set: (key, value) => write(name, key, toJson(value)),
    delete: (key) => write(name, key, null),
    // Entries are read in pages, since SQLite accepts no write while a query is open.
    *entries(prefix = '') {
      const end = prefix + LAST_CHARACTER;
      for (let page = pageFrom.all(name, prefix, end); page.length > 0;) {
        for (const [key, json] of page) yield [key, fromJson<T>(json)];
        page = page.length < PAGE_OF_ENTRIES ? [] : pageFrom.all(name, `${page.at(-1)?.[0]}\0`, end);
      }
    },
  });

  return {
    collection,
    load(entries) {
      for (const { collection: name, key, value } of entries) {
        if (value === null) remove.run(name, key);
        else put.run(name, key, value, 0);
        cache.clear();
      }
    },
    changes: () => changed.iterate(),
    savepoint() {
      database.exec('savepoint pass');
      return {
        keep: () => void database.exec('release pass'),
        rollBack: () => execute('rollback to pass; release pass'),
      };
    },
    commit: () => execute('commit; begin immediate'),
    close: () => void database.close(),
  };
}
