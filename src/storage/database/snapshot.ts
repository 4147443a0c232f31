import { chmod, mkdir, rename, rm } from 'node:fs/promises';
import { sql } from 'kysely';
import { syncPath } from '../archive/archive.js';
import { copyLedger } from './copy.js';
import { fillDatabase } from './fill.js';
import { ledgerUrl } from '../../config/ledger-location.js';
import { isPostgres } from './locks.js';
import { dataFolder, ledgerPath, openSqlite, whileOpen } from './open.js';
import type { Ledger } from './tables.js';

/** What backup, restore and verify need that depends on the kind of database. A backup is always a SQLite file. */

/** Writes one moment of the ledger to a new file, while the gateway goes on. */
export async function snapshotLedger(ledger: Ledger, path: string): Promise<void> {
  if (isPostgres(ledger)) await whileOpen(openSqlite(path), (file) => copyLedger(ledger, file));
  else await sql`vacuum into ${path}`.execute(ledger);
  await chmod(path, 0o600);
}

/** Makes a closed ledger file, which is in the home's data folder, the ledger of that home. */
export async function installLedger(path: string, home: string): Promise<void> {
  const url = ledgerUrl(home);
  if (url !== undefined) return void (await fillDatabase(url, path).finally(() => rm(path)));
  await mkdir(dataFolder(home), { recursive: true, mode: 0o700 });
  await rename(path, ledgerPath(home));
  await syncPath(dataFolder(home));
}

/** What the database's own checks find. PostgreSQL keeps its references itself, and its pages are its admins' to check. */
export async function ledgerDamage(ledger: Ledger): Promise<string[]> {
  if (isPostgres(ledger)) return [];
  const pages = await sql<{ integrityCheck: string }>`pragma integrity_check`.execute(ledger);
  const links = await sql<{ table: string; parent: string }>`pragma foreign_key_check`.execute(ledger);
  const faults = [
    ...pages.rows.flatMap(({ integrityCheck }) => (integrityCheck === 'ok' ? [] : integrityCheck)),
    ...new Set(
      links.rows.map(({ table, parent }) => `rows of ${table} refer to rows of ${parent} that are gone`),
    ),
  ];
  return faults.map((fault) => `the ledger is damaged: ${fault}`);
}
