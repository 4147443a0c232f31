import pg from 'pg';
import { UsageError } from '../../../common/errors/errors.js';
import { describeUrl, Unreachable } from '../../../config/ledger-location.js';

/** The server ends a session that has said nothing for this long, and so frees all its locks. */
export const SILENCE_MS = 5_000;

const CONNECT_MS = 5_000;
/** The first release with `idle_session_timeout`. */
const OLDEST_RELEASE = 14;
/** A wrong user or password, and no such database. Waiting mends neither. */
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

/** Readies a new connection. It is done here and not in the URL's `options`, which are the site's. */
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

/** Says why there is no connection, and never with the password. */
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

/** PostgreSQL's text cannot hold NUL, and a key from a mainframe may. It is kept behind U+FFFF, which is no character. */
function encodeText(text: string): string {
  return text.replaceAll('\uffff', '\uffff1').replaceAll('\0', '\uffff0');
}

function decodeText(text: string): string {
  return text.replaceAll('\uffff0', '\0').replaceAll('\uffff1', '\uffff');
}
