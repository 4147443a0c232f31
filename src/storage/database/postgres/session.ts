import pg from 'pg';
import { lockKey } from '../locks.js';
import type { Ledger } from '../tables.js';
import {
  clientConfig,
  connectionFailure,
  isStatementError,
  prepareClient,
  runQuery,
  SILENCE_MS,
  ledgerOver,
  type Loan,
} from './client.js';

const HEARTBEAT_MS = SILENCE_MS / 5;

export interface SessionOptions {
  /** The session's `application_name`. */
  readonly name?: string;
  /** A lock that each of its transactions begins by taking. */
  readonly transactionLock?: string;
  /** The session is dropped if a statement takes longer. */
  readonly answerMs?: number;
}

/**
 * One connection, never replaced, with the advisory locks that it holds. Its `ledger` runs on that same connection,
 * so nothing can be committed through it once the locks are gone. The server ends it when it falls silent.
 */
export class Session {
  readonly ledger: Ledger;
  /** The id of the session's server process. */
  pid = 0;
  private readonly ending = new AbortController();
  private heartbeat: NodeJS.Timeout | undefined;
  private lastQuery: Promise<unknown> = Promise.resolve();
  private lastLoan: Promise<void> = Promise.resolve();

  static async open(url: string, options: SessionOptions = {}): Promise<Session> {
    const client = new pg.Client(clientConfig(url));
    const session = new Session(client, url, options);
    const deadline = setTimeout(() => session.drop('it does not answer'), 2 * SILENCE_MS);
    try {
      await client.connect();
      await prepareClient(client, url, options.name);
      const [row] = await session.rows<{ pid: number }>(
        `select pg_backend_pid() as pid, set_config('idle_session_timeout', $1, false)`,
        [SILENCE_MS],
      );
      session.pid = row?.pid ?? 0;
      return session;
    } catch (error) {
      session.end(error);
      throw session.ended.reason;
    } finally {
      clearTimeout(deadline);
    }
  }

  private constructor(
    private readonly client: pg.Client,
    private readonly url: string,
    private readonly options: SessionOptions,
  ) {
    client.on('error', (error) => this.end(error));
    this.ledger = ledgerOver(
      () => this.lend(),
      () => this.close(),
    );
  }

  /** Aborted, with the error that all later statements give, once this side knows that the session is over. */
  get ended(): AbortSignal {
    return this.ending.signal;
  }

  async rows<Row>(text: string, values?: readonly unknown[]): Promise<Row[]> {
    const { rows = [] } = await this.query(text, values);
    return rows as Row[];
  }

  /** Takes a lock for the rest of the session, unless another session has it. */
  async tryLock(name: string): Promise<boolean> {
    const [row] = await this.rows<{ won: boolean }>('select pg_try_advisory_lock($1) as won', [
      lockKey(name),
    ]);
    return row?.won === true;
  }

  /** Waits for a lock, and holds it while the work runs. */
  async withLock<T>(name: string, work: () => Promise<T>): Promise<T> {
    await this.query('select pg_advisory_lock($1)', [lockKey(name)]);
    try {
      return await work();
    } finally {
      await this.query('select pg_advisory_unlock($1)', [lockKey(name)]).catch((error: unknown) =>
        this.end(error),
      );
    }
  }

  /** Throws unless the session holds its locks now. A slow answer may be out of date, so it asks again. */
  async confirm(): Promise<void> {
    let askedMs;
    do {
      askedMs = performance.now();
      await this.query('select');
    } while (performance.now() - askedMs > SILENCE_MS / 2);
  }

  /** Ends the session, and resolves once its locks are free. */
  async close(): Promise<void> {
    await this.query('select pg_advisory_unlock_all()').catch(() => undefined);
    this.drop();
  }

  /** Ends the session without waiting for the server, which may never answer. */
  drop(why = 'the session was closed'): void {
    this.end(new Error(why));
  }

  private end(cause: unknown): void {
    if (this.ended.aborted) return;
    clearTimeout(this.heartbeat);
    this.ending.abort(connectionFailure(this.url, cause));
    this.client.connection.stream.destroy();
  }

  private query(text: string, values?: readonly unknown[]): Promise<pg.QueryResult> {
    const run = (): Promise<pg.QueryResult> => this.run(text, values);
    return (this.lastQuery = this.lastQuery.then(run, run));
  }

  private async run(text: string, values?: readonly unknown[]): Promise<pg.QueryResult> {
    this.ended.throwIfAborted();
    clearTimeout(this.heartbeat);
    const { answerMs } = this.options;
    const deadline = answerMs && setTimeout(() => this.drop('it does not answer'), answerMs);
    try {
      return await runQuery(this.client, text, values);
    } catch (error) {
      if (isStatementError(error)) throw error;
      this.end(error);
      throw this.ended.reason;
    } finally {
      clearTimeout(deadline);
      const beat = (): void => void this.query('select').catch(() => undefined);
      if (!this.ended.aborted) this.heartbeat = setTimeout(beat, HEARTBEAT_MS);
    }
  }

  /** Lends the connection to one borrower at a time, so that no statement runs inside another's transaction. */
  private async lend(): Promise<Loan> {
    const { transactionLock } = this.options;
    const begin = transactionLock
      ? `begin; select pg_advisory_xact_lock(${lockKey(transactionLock)})`
      : 'begin';
    const earlier = this.lastLoan;
    let release = (): void => undefined;
    this.lastLoan = new Promise((resolve) => (release = resolve));
    await earlier;
    return {
      query: (text, values) =>
        text === 'begin'
          ? this.query(begin).catch((error: unknown) => {
              // Kysely would not roll back a transaction that failed to begin.
              this.end(error);
              throw error;
            })
          : this.query(text, values),
      release,
    };
  }
}
