import { createRequire } from 'node:module';
import type BetterSqlite3 from 'better-sqlite3';
import { UsageError } from '../../common/errors/errors.js';
import type { Collection, Store, StoredEntry } from './store.js';

const FILE_VERSION = 1;
const PAGE_OF_ENTRIES = 1_000;
const LAST_CHARACTER = '\u{10FFFF}';
const CACHE_KIB = 64 * 1024;

/** Opens or makes a store. It is locked until it is closed, so that two runs cannot work from the same state. */
export function openStore(path: string): Store {
  return open(path, ['synchronous = FULL']);
}

/** A store that need not survive a crash. */
export function openScratchStore(path: string): Store {
  return open(path, ['journal_mode = MEMORY', 'synchronous = OFF']);
}

function open(path: string, pragmas: readonly string[]): Store {
  // Loaded here, so that a run with no state and no join does not pay for it.
  const Database = createRequire(import.meta.url)('better-sqlite3') as typeof BetterSqlite3;
  const database = new Database(path);
  try {
    for (const pragma of [...pragmas, `cache_size = -${CACHE_KIB}`]) database.pragma(pragma);
    database.exec('begin immediate');
    prepareFile(database, path);
    return storeOn(database);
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

function storeOn(database: BetterSqlite3.Database): Store {
  const put = database.prepare('insert or replace into entries values (?, ?, ?, ?)');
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

  const collection = <T>(name: string): Collection<T> => ({
    get(key) {
      const json = get.get(name, key);
      return typeof json === 'string' ? fromJson<T>(json) : undefined;
    },
    set: (key, value) => void put.run(name, key, toJson(value), 1),
    delete: (key) => void put.run(name, key, null, 1),
    // In pages, since SQLite takes no write while a query is open.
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
      for (const entry of entries) put.run(entry.collection, entry.key, entry.value, 0);
    },
    changes: () => changed.iterate(),
    commit: () => void database.exec('commit; begin immediate'),
    close: () => void database.close(),
  };
}

/** JSON has no `bigint`, so one is stored as `{"$n":"123"}`. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, each: unknown) =>
    typeof each === 'bigint' ? { $n: String(each) } : each,
  );
}

export function fromJson<T>(json: string): T {
  const parsed: unknown = JSON.parse(json);
  return (json.includes('"$n"') ? revive(parsed) : parsed) as T;
}

function revive(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const members = value as Record<string, unknown>;
  if (typeof members.$n === 'string') return BigInt(members.$n);
  for (const key in members) members[key] = revive(members[key]);
  return members;
}
