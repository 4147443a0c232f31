import { CamelCasePlugin, Kysely, PostgresDialect, type PostgresPoolClient } from 'kysely';
import pg from 'pg';
import { UsageError } from '../../../common/errors/errors.js';
import { describeUrl, Unreachable } from '../../../config/ledger-location.js';
import type { Ledger, Tables } from '../tables.js';

/** The server ends a session that has said nothing for this long, and so frees all its locks. */
export const SILENCE_MS = 5_000;

const CONNECT_MS = 5_000;
/** The first release with `idle_session_timeout`. */
const OLDEST_RELEASE = 14;
/** The error codes for a wrong user or password, and for no such database. Retrying fixes neither. */
const REFUSALS = /^(28|3D)/;

const { INT8, NUMERIC, TEXT } = pg.types.builtins;

export function clientConfig(url: string): pg.ClientConfig {
  const types = new pg.TypeOverrides();
  // The ledger's numbers are counts and sizes. Its money is text.
  for (const type of [INT8, NUMERIC]) types.setTypeParser(type, Number);
  types.setTypeParser(TEXT, decodeText);
  return {
    connectionString: url,
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: SILENCE_MS,
    types,
  };
}

/** Configures and checks a new connection. The URL's `options` are not used for this, because they belong to the site. */
export async function prepareClient(client: pg.ClientBase, url: string, name = 'crossdock'): Promise<void> {
  const { rows } = await client.query<{ release: number; encoding: string }>(
    `select current_setting('server_version_num')::int / 10000 as release,
      current_setting('server_encoding') as encoding,
      set_config('application_name', $1, false),
      set_config('idle_in_transaction_session_timeout', $2, false),
      set_config('default_transaction_isolation', 'read committed', false),
      set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), false)`,
    [name, SILENCE_MS],
  );
  const { release = 0, encoding = '' } = rows[0] ?? {};
  const needs = (what: string): UsageError =>
    new UsageError(`the ledger at ${describeUrl(url)} needs ${what}`);
  if (release < OLDEST_RELEASE) throw needs(`PostgreSQL ${OLDEST_RELEASE} or later, and has ${release}`);
  if (!['UTF8', 'SQL_ASCII'].includes(encoding))
    throw needs(`a database in UTF8, and has one in ${encoding}`);
}

/** The error for a failed connection. It never quotes the password. */
export function connectionFailure(url: string, error: unknown): Error {
  if (error instanceof UsageError) return error;
  const { message, code = '' } = error as NodeJS.ErrnoException;
  const ledger = `the ledger at ${describeUrl(url)}`;
  return error instanceof pg.DatabaseError && REFUSALS.test(code)
    ? new UsageError(`${ledger} cannot be opened: ${message}`)
    : new Unreachable(`${ledger} cannot be reached: ${message || code}`);
}

/** Whether the server refused one statement, so that the connection is as good as before. */
export function isStatementError(error: unknown): boolean {
  return error instanceof pg.DatabaseError && !/^(08|57P|25P03)/.test(error.code ?? '');
}

export function runQuery(
  client: pg.ClientBase,
  text: string,
  values: readonly unknown[] = [],
): Promise<pg.QueryResult> {
  return client.query(
    text,
    values.map((value) => (typeof value === 'string' ? encodeText(value) : value)),
  );
}

/** PostgreSQL's text cannot hold NUL, and a key from a mainframe may. NUL is escaped with U+FFFF, a noncharacter. */
function encodeText(text: string): string {
  return text.replaceAll('\uffff', '\uffff1').replaceAll('\0', '\uffff0');
}

function decodeText(text: string): string {
  return text.replaceAll('\uffff0', '\0').replaceAll('\uffff1', '\uffff');
}

/** A connection, lent for one statement or one transaction. */
export interface Loan {
  query(text: string, values: readonly unknown[]): Promise<unknown>;
  release(isBroken?: boolean): void;
}

/** Makes a ledger whose statements run on the connections that `lend` hands out. */
export function ledgerOver(lend: () => Promise<Loan>, end: () => Promise<void>): Ledger {
  // Kysely's type also has a form for cursors, which it uses only if it is given one.
  const connect = lend as () => Promise<PostgresPoolClient>;
  return new Kysely<Tables>({
    dialect: new PostgresDialect({ pool: { connect, end } }),
    plugins: [new CamelCasePlugin()],
  });
}
