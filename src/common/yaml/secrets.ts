import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { UsageError } from '../errors/errors.js';

const WHERE_SECRETS_GO = 'a secret is not written in the config: give { file: PATH } or { env: NAME }';

export const secretSchema = z.union(
  [z.strictObject({ file: z.string().min(1) }), z.strictObject({ env: z.string().min(1) })],
  { error: WHERE_SECRETS_GO },
);

export type Secret = z.output<typeof secretSchema>;

/** Reads a secret from its file, without the last line ending, or from the environment. `key` is for errors. */
export function readSecret(home: string, secret: Secret, key: string): string {
  if ('file' in secret)
    return readKeyFile(home, secret.file, key)
      .toString()
      .replace(/\r?\n$/, '');
  const value = process.env[secret.env];
  if (!value) throw new UsageError(`${key}: the environment variable ${secret.env} is not set`);
  return value;
}

export function readKeyFile(home: string, path: string, key: string): Buffer {
  try {
    return readFileSync(resolve(home, path));
  } catch (error) {
    throw new UsageError(`${key}: cannot read ${path} (${(error as NodeJS.ErrnoException).code})`);
  }
}
