import { randomUUID } from 'node:crypto';
import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import {
  createMessage,
  decrypt,
  decryptKey,
  encrypt,
  type Key,
  type PartialConfig,
  type PrivateKey,
  readKeys,
  readMessage,
  sign,
  verify,
} from 'openpgp';
import { FileError, UsageError } from '../../common/errors/errors.js';
import type { DestinationPgp, SourcePgp } from '../../config/pgp.js';
import { readKeyFile, readSecret, type Secret } from '../../common/yaml/secrets.js';

const CHUNK_BYTES = 256 * 1024;

export async function encryptAndSign(
  home: string,
  pgp: DestinationPgp,
  from: string,
  to: string,
): Promise<void> {
  const { own: signingKeys = [], theirs: encryptionKeys } = await loadOutgoingKeys(home, pgp);
  // The library's overloads want the format as a literal. Either gives a stream that a file can take.
  const format = (pgp.armor ? 'armored' : 'binary') as 'binary';

  async function* encode(input: FileHandle): AsyncGenerator<Uint8Array | string> {
    const options = { message: await createMessage({ binary: streamFile(input) }), signingKeys, format };
    yield* await (encryptionKeys ? encrypt({ ...options, encryptionKeys }) : sign(options));
  }

  await convertFile(from, to, encode);
}

/** `to` exists only once the whole message has passed every check. A bad message throws a `FileError`. */
export async function decryptAndVerify(
  home: string,
  pgp: SourcePgp,
  from: string,
  to: string,
): Promise<void> {
  const keys = await loadIncomingKeys(home, pgp);
  await convertFile(from, to, async function* (input) {
    try {
      yield* readPlainText(input, keys, pgp.maxFileSize);
    } catch (error) {
      const { syscall, message } = error as NodeJS.ErrnoException;
      if (syscall) throw error;
      throw new FileError('pgp', `the OpenPGP message cannot be accepted: ${message}`);
    }
  });
}

/** Integrity and signature are checked after the last byte, so this can throw when it has yielded everything. */
async function* readPlainText(
  input: FileHandle,
  { own, theirs }: Keys,
  maxSize: number,
): AsyncGenerator<Uint8Array> {
  const config: PartialConfig = {
    // Without this the library holds the whole file in memory until it is checked. We hold it in a hidden file.
    allowUnauthenticatedStream: true,
    maxDecompressedMessageSize: maxSize,
  };
  const message = await ((await isArmored(input))
    ? readMessage({ armoredMessage: streamFile(input).pipeThrough(new TextDecoderStream()), config })
    : readMessage({ binaryMessage: streamFile(input), config }));
  const options = {
    message,
    verificationKeys: theirs ?? [],
    expectSigned: Boolean(theirs),
    format: 'binary',
    config,
  } as const;
  if (own && message.getEncryptionKeyIDs().length === 0) throw new Error('it is not encrypted to a key');
  if (!own && message.getEncryptionKeyIDs().length > 0)
    throw new Error('it is encrypted, and there is no pgp.decryptWith');
  const { data } = await (own ? decrypt({ ...options, decryptionKeys: own }) : verify(options));
  yield* data as AsyncIterable<Uint8Array>;
}

/** The first byte of a binary message has its top bit set. */
async function isArmored(input: FileHandle): Promise<boolean> {
  const { buffer, bytesRead } = await input.read(Buffer.alloc(1024), 0, 1024, 0);
  const start = buffer.subarray(0, bytesRead);
  if (start.includes('-----BEGIN PGP MESSAGE-----')) return true;
  if ((start[0] ?? 0) & 0x80) return false;
  throw new Error('the file does not start like one');
}

/** The stream reads from the file only as fast as it is consumed. */
function streamFile(file: FileHandle): ReadableStream<Uint8Array> {
  let position = 0;
  return new ReadableStream({
    async pull(controller) {
      const { buffer, bytesRead } = await file.read(new Uint8Array(CHUNK_BYTES), 0, CHUNK_BYTES, position);
      position += bytesRead;
      if (bytesRead > 0) controller.enqueue(buffer.subarray(0, bytesRead));
      else controller.close();
    },
  });
}

/** Writes the output of `convert` to a hidden file, and renames that to `to` only if there was no error. */
async function convertFile(
  from: string,
  to: string,
  convert: (input: FileHandle) => AsyncIterable<Uint8Array | string>,
): Promise<void> {
  const draft = join(dirname(to), `.${basename(to).slice(0, 64)}.${randomUUID()}.tmp`);
  const input = await open(from);
  try {
    const output = await open(draft, 'wx', 0o600);
    await pipeline(convert(input), output.createWriteStream({ highWaterMark: CHUNK_BYTES, flush: true }));
    await rename(draft, to);
  } finally {
    await input.close();
    await rm(draft, { force: true });
  }
}

interface Keys {
  /** Our private keys, which decrypt or sign. */
  readonly own?: PrivateKey[];
  /** The partner's public keys, which verify or are encrypted to. */
  readonly theirs?: Key[];
}

export async function loadIncomingKeys(home: string, pgp: SourcePgp): Promise<Keys> {
  return {
    own: pgp.decryptWith && (await readPrivateKeys(home, 'pgp.decryptWith', pgp.decryptWith, pgp.passphrase)),
    theirs: pgp.verifyWith && (await readPublicKeys(home, 'pgp.verifyWith', pgp.verifyWith)),
  };
}

export async function loadOutgoingKeys(home: string, pgp: DestinationPgp): Promise<Keys> {
  const own = pgp.signWith && (await readPrivateKeys(home, 'pgp.signWith', pgp.signWith, pgp.passphrase));
  const theirs = pgp.encryptTo && (await readPublicKeys(home, 'pgp.encryptTo', pgp.encryptTo));
  for (const key of own ?? []) await withConfigKey('pgp.signWith', key.getSigningKey());
  for (const key of theirs ?? []) await withConfigKey('pgp.encryptTo', key.getEncryptionKey());
  return { own, theirs };
}

async function readPublicKeys(home: string, configKey: string, paths: readonly string[]): Promise<Key[]> {
  const read = (path: string): Promise<Key[]> =>
    withConfigKey(`${configKey}: ${path}`, parseKeys(readKeyFile(home, path, configKey)));
  const keys: Key[] = [];
  for (const path of paths) keys.push(...(await read(path)));
  return keys;
}

async function readPrivateKeys(
  home: string,
  configKey: string,
  secret: Secret,
  passphraseSecret?: Secret,
): Promise<PrivateKey[]> {
  const bytes =
    'file' in secret
      ? readKeyFile(home, secret.file, configKey)
      : Buffer.from(readSecret(home, secret, configKey));
  const passphrase = passphraseSecret && readSecret(home, passphraseSecret, 'pgp.passphrase');
  const unlock = async (key: Key): Promise<PrivateKey> => {
    if (!key.isPrivate())
      throw new UsageError(`${configKey}: this is a public key, and the private one is needed`);
    if (key.isDecrypted()) return key;
    if (passphrase === undefined)
      throw new UsageError(`${configKey}: the key is locked, so give pgp.passphrase`);
    return withConfigKey('pgp.passphrase', decryptKey({ privateKey: key, passphrase }));
  };
  return Promise.all((await withConfigKey(configKey, parseKeys(bytes))).map(unlock));
}

function parseKeys(bytes: Buffer): Promise<Key[]> {
  return bytes.includes('-----BEGIN PGP')
    ? readKeys({ armoredKeys: bytes.toString() })
    : readKeys({ binaryKeys: bytes });
}

/** Turns the library's error into one that says which key of the config is at fault. */
function withConfigKey<T>(configKey: string, work: Promise<T>): Promise<T> {
  return work.catch((error: Error) => {
    throw new UsageError(`${configKey}: ${error.message}`);
  });
}
