import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { sql } from 'kysely';
import { lockKey, NODES_LOCK } from '../locks.js';
import type { Ledger } from '../tables.js';
import { SILENCE_MS } from './client.js';
import { Session } from './session.js';

/** No table records which nodes run or which locks they hold. Both are read from the server's list of sessions. */

const NODE = 'crossdock node ';
const PRESENT = ' present';

const HOST = hostname()
  .replace(/[^\w.-]/g, '')
  .slice(0, 24);

/** The `application_name` of this process's connections, if it is a node. The server keeps 63 bytes of it. */
export const NODE_NAME = `${NODE}${HOST}:${process.pid}:${randomBytes(3).toString('hex')}`;

/** Opens the session that stands for a node. It counts among the nodes that share the routes until `retire`. */
export async function attend(url: string): Promise<Session> {
  const session = await Session.open(url, { name: NODE_NAME + PRESENT, answerMs: SILENCE_MS });
  try {
    await session.rows('select pg_advisory_lock_shared($1)', [lockKey(NODES_LOCK)]);
    return session;
  } catch (error) {
    session.drop();
    throw error;
  }
}

export async function retire(presence: Session): Promise<void> {
  await presence.rows('select pg_advisory_unlock_shared($1)', [lockKey(NODES_LOCK)]);
}

/** The running nodes, each as `host:pid`. */
export async function runningNodes(ledger: Ledger): Promise<string[]> {
  const { rows } = await sql<{ name: string }>`select application_name as name from pg_stat_activity
    where datname = current_database() and application_name like ${`${NODE}%${PRESENT}`} order by 1`.execute(
    ledger,
  );
  return rows.map(({ name }) => name.slice(NODE.length, name.lastIndexOf(':')));
}

/** How many connections the server allows ordinary users, and whether it syncs its commits to disk. */
export async function readServerSettings(ledger: Ledger): Promise<{ connections: number; fsync: boolean }> {
  const { rows } = await sql<{
    connections: number;
    fsync: boolean;
  }>`select current_setting('fsync') = 'on' as fsync,
    current_setting('max_connections')::int - current_setting('superuser_reserved_connections')::int as connections`.execute(
    ledger,
  );
  return rows[0] ?? { connections: 0, fsync: false };
}

export function isOnThisHost(node: string): boolean {
  return node.startsWith(`${HOST}:`);
}

/** Returns a lookup from a lock's name to the server's processes that hold it at this moment. */
export async function lockHolders(session: Session): Promise<(lock: string) => number[]> {
  const held = await session.rows<{ key: string; pid: number }>(
    `select (classid::bigint << 32 | objid::bigint)::text as key, pid from pg_locks
      where locktype = 'advisory' and granted
        and database = (select oid from pg_database where datname = current_database())`,
  );
  return (lock) => {
    const wanted = lockKey(lock);
    return held.flatMap(({ key, pid }) => (key === wanted ? pid : []));
  };
}

/**
 * Ends the sessions in which a lost node still has locks. The server does so itself for one that is idle, but not for one
 * that waits for a lock, or for the rest of a statement from a node that was paused while it sent it.
 */
export async function endOrphans(session: Session): Promise<void> {
  await session.rows(
    `with ours as (
        select pid, application_name as name from pg_stat_activity
        where datname = current_database() and usename = session_user and starts_with(application_name, $1)
      )
      select pg_terminate_backend(pid) from ours
      where name not like '%' || $2 and name || $2 not in (select name from ours)
        and pid in (select pid from pg_locks where locktype = 'advisory')`,
    [NODE, PRESENT],
  );
}
