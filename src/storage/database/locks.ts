import { createHash } from 'node:crypto';
import { PostgresAdapter, sql } from 'kysely';
import type { Ledger } from './tables.js';

/** The lock that all running nodes share. */
export const NODES_LOCK = 'nodes';

export function isPostgres(ledger: Pick<Ledger, 'getExecutor'>): boolean {
  return ledger.getExecutor().adapter instanceof PostgresAdapter;
}

/** The key of PostgreSQL's advisory lock for a name: a 63-bit number, as text. */
export function lockKey(name: string): string {
  return String(createHash('sha256').update(`crossdock ${name}`).digest().readBigUInt64BE() >> 1n);
}

/** The name of the lock that a route's node takes at the start of each transaction. */
export function changesLock(route: string): string {
  return `changes of ${route}`;
}

/** Makes transactions that take the same lock run one at a time, as all of SQLite's do anyway. */
export async function lockUntilCommit(trx: Ledger, name: string): Promise<void> {
  if (isPostgres(trx)) await sql`select pg_advisory_xact_lock(${lockKey(name)})`.execute(trx);
}

/** Call it first in a transaction that reads a route's transfers and then changes them, from outside the route's loop. */
export function lockRoute(trx: Ledger, route: string): Promise<void> {
  return lockUntilCommit(trx, changesLock(route));
}
