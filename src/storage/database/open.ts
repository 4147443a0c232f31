import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import {
  CamelCasePlugin,
  CompiledQuery,
  Kysely,
  sql,
  SqliteDialect,
  SqliteDriver,
  type DatabaseConnection,
  type Dialect,
} from 'kysely';
import { homePath } from '../../config/home.js';
import { ledgerUrl } from '../../config/ledger-location.js';
import { migrate, needsMigration } from './migrate.js';
import type { Ledger, Tables } from './tables.js';

const BUSY_WAIT_MS = 30_000;
const MOST_STATEMENTS = 500;

/** Opens a home's ledger, creating and migrating it as needed. Several processes may have it open. End with `destroy()`. */
export async function openLedger(home: string): Promise<Ledger> {
  const url = ledgerUrl(home);
  return url === undefined ? openSqlite(homePath(home, 'ledger')) : openLedgerAt(url);
}

/** Lends a ledger to `use`, and closes it afterwards. */
export async function whileOpen<T>(
  opening: Promise<Ledger>,
  use: (ledger: Ledger) => Promise<T>,
): Promise<T> {
  const ledger = await opening;
  return use(ledger).finally(() => ledger.destroy());
}

/** Lets a command that only reads avoid creating a ledger. */
export function hasLedger(home: string): boolean {
  return ledgerUrl(home) !== undefined || existsSync(homePath(home, 'ledger'));
}

/** PostgreSQL's driver is loaded only by a site that uses it. */
export async function openLedgerAt(url: string, { asNode = false } = {}): Promise<Ledger> {
  return (await import('./postgres/open.js')).openPostgres(url, asNode);
}

export async function openSqlite(path: string): Promise<Ledger> {
  const ledger = new Kysely<Tables>({
    dialect: sqliteDialect(reusingStatements(openDatabase(path))),
    plugins: [new CamelCasePlugin()],
  });
  try {
    if (await needsMigration(ledger)) await migrateInOneTransaction(ledger);
    return ledger;
  } catch (error) {
    await ledger.destroy();
    throw error;
  }
}

function openDatabase(path: string): Database.Database {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  // Create the file as private, since SQLite gives its journal the same mode. Only a new file is opened
  // here, because closing any descriptor of an open database would drop this process's locks on it.
  if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600));
  const database = new Database(path, { timeout: BUSY_WAIT_MS });
  database.pragma('journal_mode = WAL');
  // A WAL file is reopened at NORMAL, under which a power cut can undo a commit.
  database.pragma('synchronous = FULL');
  return database;
}

/** Caches prepared statements. Kysely prepares every query anew, which costs more than running most of them. */
function reusingStatements(database: Database.Database): Database.Database {
  const prepare = database.prepare.bind(database);
  const prepared = new Map<string, Database.Statement>();
  return Object.assign(database, {
    prepare(text: string) {
      if (prepared.size >= MOST_STATEMENTS) prepared.clear();
      const statement = prepared.get(text) ?? prepare(text);
      prepared.set(text, statement);
      return statement;
    },
  });
}

/** Begins each transaction with the write lock. A transaction that read first would fail, not wait, if another process wrote. */
class ImmediateDriver extends SqliteDriver {
  override async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('begin immediate'));
  }
}

function sqliteDialect(database: Database.Database): Dialect {
  return Object.assign(new SqliteDialect({ database }), {
    createDriver: () => new ImmediateDriver({ database }),
  });
}

/** Kysely runs SQLite's migrations outside a transaction, so a crash would leave one half applied. */
async function migrateInOneTransaction(ledger: Ledger): Promise<void> {
  await sql`begin immediate`.execute(ledger);
  await migrate(ledger);
  await sql`commit`.execute(ledger);
}
