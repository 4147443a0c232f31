import pg from 'pg';
import { migrate, needsMigration } from '../migrate.js';
import type { Ledger } from '../tables.js';
import {
  clientConfig,
  connectionFailure,
  isStatementError,
  prepareClient,
  runQuery,
  ledgerOver,
  type Loan,
} from './client.js';
import { NODE_NAME } from './presence.js';
import { Session } from './session.js';

const MOST_CONNECTIONS = 5;
/** A connection that has not answered by then is taken to be dead. */
const ANSWER_MS = 60_000;

/** Migrates the ledger, and opens it on a pool, which reconnects by itself. */
export async function openPostgres(url: string, asNode: boolean): Promise<Ledger> {
  const ledger = pooledLedger(url, asNode ? NODE_NAME : undefined);
  try {
    if (await needsMigration(ledger)) await withSchemaLock(url, (session) => migrate(session.ledger));
    return ledger;
  } catch (error) {
    await ledger.destroy();
    throw error;
  }
}

/** Makes changes to the schema one at a time, since nodes may start at the same moment. */
export async function withSchemaLock(url: string, work: (session: Session) => Promise<void>): Promise<void> {
  const session = await Session.open(url);
  await session.withLock('setting up', () => work(session)).finally(() => session.drop());
}

function pooledLedger(url: string, name?: string): Ledger {
  const pool = new pg.Pool({ ...clientConfig(url), max: MOST_CONNECTIONS, query_timeout: ANSWER_MS });
  // Errors of idle connections are ignored: the next statement on one fails, and reports it.
  const ignore = (): void => undefined;
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  const prepared = new WeakSet<pg.PoolClient>();

  async function lend(): Promise<Loan> {
    let client: pg.PoolClient | undefined;
    try {
      client = await pool.connect();
      if (!prepared.has(client)) await prepareClient(client, url, name);
      prepared.add(client);
      return lendClient(client, url);
    } catch (error) {
      client?.release(true);
      throw connectionFailure(url, error);
    }
  }
  return ledgerOver(lend, () => pool.end());
}

function lendClient(client: pg.PoolClient, url: string): Loan {
  let failure: Error | undefined;
  return {
    async query(text, values) {
      if (failure) throw failure;
      return runQuery(client, text, values).catch((error: unknown) => {
        throw isStatementError(error) ? error : (failure = connectionFailure(url, error));
      });
    },
    release: (isBroken) => client.release(failure ?? isBroken),
  };
}
