import { createHash, createPublicKey, randomUUID } from 'node:crypto';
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
import ssh2, { type ParsedKey } from 'ssh2';
import { UsageError } from '../../src/common/errors/errors.js';

const MIN_RSA_BITS = 2048;

/** As `ssh-keygen -l` prints it. */
export function keyFingerprint(publicBlob: Buffer): string {
  return `SHA256:${createHash('sha256').update(publicBlob).digest('base64').replace(/=+$/, '')}`;
}

export function formatPublicKey(key: ParsedKey): string {
  return `${key.type} ${key.getPublicSSH().toString('base64')}`;
}

export function parsePublicKey(text: string): ParsedKey {
  const key = parseKey(asOneLine(text.trim()));
  if (key.isPrivateKey()) throw new Error('this is a private key: give its public half, the .pub file');
  return key;
}

export function parsePrivateKey(text: string, passphrase?: string): ParsedKey {
  const key = parseKey(text, passphrase);
  if (!key.isPrivateKey()) throw new Error('this is a public key: give its private half');
  return key;
}

/** The name that starts a key's bytes, such as `ssh-ed25519`. */
export function keyTypeIn(publicBlob: Buffer): string {
  return publicBlob.length < 4 ? '' : publicBlob.toString('latin1', 4, 4 + publicBlob.readUInt32BE(0));
}

/** Commercial clients export keys in the form of RFC 4716, which ssh2 reads only for RSA. */
function asOneLine(text: string): string {
  if (!text.startsWith('---- BEGIN SSH2 PUBLIC KEY')) return text;
  const lines = text.replace(/\\\r?\n/g, '').split(/\r?\n/);
  const encoded = lines.filter((line) => !/^----|:/.test(line)).join('');
  return `${keyTypeIn(Buffer.from(encoded, 'base64'))} ${encoded}`;
}

function parseKey(text: string, passphrase?: string): ParsedKey {
  const key = ssh2.utils.parseKey(text, passphrase);
  if (key instanceof Error) throw new Error(`not a usable SSH key (${key.message})`);
  if (key.type === 'ssh-dss') throw new Error('a DSA key is too weak: use Ed25519, ECDSA or RSA');
  const bits = createPublicKey(key.getPublicPEM()).asymmetricKeyDetails?.modulusLength ?? Infinity;
  if (bits < MIN_RSA_BITS) throw new Error(`an RSA key needs ${MIN_RSA_BITS} bits, and this one has ${bits}`);
  return key;
}

/** An Ed25519 key in OpenSSH's format. ssh2 cannot read back about one in 256 of those that it makes. */
export function generatePrivateKey(): string {
  for (;;) {
    const { private: text } = ssh2.utils.generateKeyPairSync('ed25519');
    if (!(ssh2.utils.parseKey(text) instanceof Error)) return text;
  }
}

/** Makes a failure a usage error that names the config key or the file at fault. */
export function blaming<T>(place: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new UsageError(`${place}: ${(error as Error).message}`);
  }
}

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
