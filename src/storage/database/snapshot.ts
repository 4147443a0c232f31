import { chmod, mkdir, rename, rm } from 'node:fs/promises';
import { sql } from 'kysely';
import { syncPath } from '../../common/io/sync.js';
import { copyLedger } from './copy.js';
import { UsageError } from '../../common/errors/errors.js';
import { describeUrl, ledgerUrl } from '../../config/ledger-location.js';
import { isPostgres, lockKey, NODES_LOCK } from './locks.js';
import { openLedgerAt, openSqlite, whileOpen } from './open.js';
import type { Ledger } from './tables.js';
import { homePath } from '../../config/home.js';

/** A snapshot is a whole ledger in a SQLite file, whichever database it came from. Backups and the move to PostgreSQL use it. */

/** Writes a consistent copy of the ledger to a new file, while the gateway runs. */
export async function snapshotLedger(ledger: Ledger, path: string): Promise<void> {
  if (isPostgres(ledger)) await whileOpen(openSqlite(path), (file) => copyLedger(ledger, file));
  else await sql`vacuum into ${path}`.execute(ledger);
  await chmod(path, 0o600);
}

/** Makes a closed ledger file, which is in the home's data folder, the ledger of that home. */
export async function installLedger(path: string, home: string): Promise<void> {
  const url = ledgerUrl(home);
  if (url !== undefined) return void (await fillDatabase(url, path).finally(() => rm(path)));
  await mkdir(homePath(home, 'data'), { recursive: true, mode: 0o700 });
  await rename(path, homePath(home, 'ledger'));
  await syncPath(homePath(home, 'data'));
}

/** Runs SQLite's integrity and foreign key checks. PostgreSQL enforces its references, and its admins check its pages. */
export async function findLedgerDamage(ledger: Ledger): Promise<string[]> {
  if (isPostgres(ledger)) return [];
  const pages = await sql<{ integrityCheck: string }>`pragma integrity_check`.execute(ledger);
  const links = await sql<{ table: string; parent: string }>`pragma foreign_key_check`.execute(ledger);
  const problems = [
    ...pages.rows.flatMap(({ integrityCheck }) => (integrityCheck === 'ok' ? [] : integrityCheck)),
    ...new Set(
      links.rows.map(({ table, parent }) => `rows of ${table} refer to rows of ${parent} that are gone`),
    ),
  ];
  return problems.map((problem) => `the ledger is damaged: ${problem}`);
}

/** Fills an unused database from a SQLite file, and calls `onBegin` before the first row. Returns each table's row count. */
export function fillDatabase(url: string, path: string, onBegin?: () => void): Promise<Map<string, number>> {
  return whileOpen(openSqlite(path), (sqlite) =>
    whileOpen(openLedgerAt(url), (postgres) =>
      copyLedger(sqlite, postgres, (trx) => refuseIfUsed(trx, url).then(onBegin)),
    ),
  );
}

/** Throws if the database has a running node or any history. In a transaction, it also keeps nodes from starting until the commit. */
export async function refuseIfUsed(ledger: Ledger, url: string): Promise<void> {
  const refusal = (why: string): UsageError =>
    new UsageError(`the ledger at ${describeUrl(url)} ${why}. Nothing was changed`);
  const lock = sql<{ won: boolean }>`select pg_try_advisory_xact_lock(${lockKey(NODES_LOCK)}) as won`;
  if (!(await lock.execute(ledger)).rows[0]?.won) throw refusal('is in use: a node is running on it');
  if ((await hasHistory(ledger)) || (await hasRows(ledger, 'audit')))
    throw refusal('is not empty, and is never replaced: give the URL of a new database');
}

/** Whether the ledger holds transfers or mapping state, without which a gateway could send a file twice. */
export async function hasHistory(ledger: Ledger): Promise<boolean> {
  return (await hasRows(ledger, 'transfers')) || hasRows(ledger, 'states');
}

async function hasRows(ledger: Ledger, table: 'transfers' | 'states' | 'audit'): Promise<boolean> {
  return (await ledger.selectFrom(table).selectAll().limit(1).execute()).length > 0;
}
