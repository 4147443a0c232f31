import { z } from 'zod';
import { UsageError } from '../common/errors/errors.js';
import { readSecret, secretSchema } from '../common/yaml/secrets.js';
import { readConfigFile } from './file.js';

export const URL_VARIABLE = 'CROSSDOCK_LEDGER_URL';

/** The message never quotes the URL, which may hold a password. */
const URL_RULE = 'expected a URL such as postgres://crossdock@db.example.gov/crossdock';

/** The database does not answer. A later attempt may succeed. */
export class Unreachable extends Error {}

export const ledgerSchema = z.strictObject({
  url: z
    .union([z.string().refine(isPostgresUrl, URL_RULE), secretSchema], {
      error: `${URL_RULE}, or { file: PATH } or { env: NAME }`,
    })
    .optional(),
});

/**
 * The URL of the home's ledger, if that is on PostgreSQL. Only the config's `ledger` key is checked, so that the log
 * can be read in spite of a mistake elsewhere.
 */
export function ledgerUrl(home: string): string | undefined {
  const fromEnvironment = process.env[URL_VARIABLE];
  if (fromEnvironment) return checkedUrl(fromEnvironment, URL_VARIABLE);
  const file = readConfigFile(home);
  if (!file?.has('ledger')) return undefined;
  const { url } = file.parse(z.object({ ledger: ledgerSchema.prefault({}) })).ledger;
  return typeof url === 'object' ? checkedUrl(readSecret(home, url, 'ledger.url'), 'ledger.url') : url;
}

export function checkedUrl(url: string, givenAs: string): string {
  if (!isPostgresUrl(url)) throw new UsageError(`${givenAs}: ${URL_RULE}`);
  return url;
}

/** The URL without its user, password and options, for messages. */
export function describeUrl(url: string): string {
  const { host, pathname } = new URL(withHost(url));
  return `postgres://${host}${pathname}`;
}

function isPostgresUrl(text: string): boolean {
  return /^postgres(ql)?:\/\//.test(text) && URL.canParse(withHost(text));
}

/** A URL for a Unix socket may name a user and no host. */
function withHost(url: string): string {
  return url.replace('@/', '@localhost/');
}
