import { sql } from 'kysely';
import { UsageError } from '../../common/errors/errors.js';
import { copyLedger } from './copy.js';
import { describeUrl } from '../../config/ledger-location.js';
import { lockKey, NODES_LOCK } from './locks.js';
import { openLedgerAt, openSqlite, whileOpen } from './open.js';
import type { Ledger } from './tables.js';

/** Fills an unused database from a SQLite file, calling `onBegin` once it may. Gives the rows of each table. */
export function fillDatabase(url: string, path: string, onBegin?: () => void): Promise<Map<string, number>> {
  return whileOpen(openSqlite(path), (sqlite) =>
    whileOpen(openLedgerAt(url), (postgres) =>
      copyLedger(sqlite, postgres, (trx) => refuseIfUsed(trx, url).then(onBegin)),
    ),
  );
}

/** Within a transaction, it also keeps any node from beginning until that has ended. */
export async function refuseIfUsed(ledger: Ledger, url: string): Promise<void> {
  const refusal = (why: string): UsageError =>
    new UsageError(`the ledger at ${describeUrl(url)} ${why}. Nothing was changed`);
  const lock = sql<{ won: boolean }>`select pg_try_advisory_xact_lock(${lockKey(NODES_LOCK)}) as won`;
  if (!(await lock.execute(ledger)).rows[0]?.won) throw refusal('is in use: a node is running on it');
  if ((await hasHistory(ledger)) || (await hasRows(ledger, 'audit')))
    throw refusal('is not empty, and is never replaced: give the URL of a new database');
}

/** Whether it knows anything that a gateway needs, so as not to send a file twice. */
export async function hasHistory(ledger: Ledger): Promise<boolean> {
  return (await hasRows(ledger, 'transfers')) || hasRows(ledger, 'states');
}

async function hasRows(ledger: Ledger, table: 'transfers' | 'states' | 'audit'): Promise<boolean> {
  return (await ledger.selectFrom(table).selectAll().limit(1).execute()).length > 0;
}
