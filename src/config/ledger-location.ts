import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { UsageError } from '../common/errors/errors.js';
import { parseYaml } from '../common/yaml/parse.js';
import { readSecret, secretSchema } from '../common/yaml/secrets.js';

export const CONFIG_FILE = 'config/crossdock.yaml';
export const URL_VARIABLE = 'CROSSDOCK_LEDGER_URL';

/** It never quotes what was given, which may hold a password. */
const URL_RULE = 'expected a URL such as postgres://crossdock@db.example.gov/crossdock';

/** The database does not answer, which may pass. */
export class Unreachable extends Error {}

export const ledgerSchema = z.strictObject({
  url: z
    .union([z.string().refine(isPostgresUrl, URL_RULE), secretSchema], {
      error: `${URL_RULE}, or { file: PATH } or { env: NAME }`,
    })
    .optional(),
});

/**
 * The PostgreSQL database that has a home's ledger, if one does. Only the config's `ledger` key is read, so that a
 * mistake elsewhere does not keep the log shut.
 */
export function ledgerUrl(home: string): string | undefined {
  const fromEnvironment = process.env[URL_VARIABLE];
  if (fromEnvironment) return checkedUrl(fromEnvironment, URL_VARIABLE);
  const path = join(home, CONFIG_FILE);
  const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
  if (!/^(?![ \t]*#).*\bledger\b/m.test(text)) return undefined;
  const { url } = parseYaml(text, CONFIG_FILE, z.object({ ledger: ledgerSchema.prefault({}) })).value.ledger;
  return typeof url === 'object' ? checkedUrl(readSecret(home, url, 'ledger.url'), 'ledger.url') : url;
}

export function checkedUrl(url: string, givenAs: string): string {
  if (!isPostgresUrl(url)) throw new UsageError(`${givenAs}: ${URL_RULE}`);
  return url;
}

/** For messages: where the database is, without who signs in or how. */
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
