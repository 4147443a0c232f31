import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import type { ParsedKey } from 'ssh2';
import { generatePrivateKey, parsePrivateKey, formatPublicKey } from './keys.js';

/** Reads a private key, making it and its `.pub` file first if need be. Two processes get the same key. */
export function ensureKeyFile(path: string): ParsedKey {
  if (!existsSync(path)) createOnce(path, generatePrivateKey());
  const key = parsePrivateKey(readFileSync(path, 'utf8'));
  if (!existsSync(`${path}.pub`)) writeFileSync(`${path}.pub`, `${formatPublicKey(key)}\n`);
  return key;
}

/** A link, unlike a rename, fails if another process has got there first, and never shows half a file. */
function createOnce(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    writeFileSync(draft, text, { mode: 0o600, flush: true });
    linkSync(draft, path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  } finally {
    rmSync(draft, { force: true });
  }
  const folder = openSync(dirname(path), 'r');
  fsyncSync(folder);
  closeSync(folder);
}
