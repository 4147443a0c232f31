import { randomUUID } from 'node:crypto';
import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import {
  config as defaultConfig,
  createMessage,
  decrypt,
  decryptKey,
  encrypt,
  enums,
  type Message,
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
import { KeyLapsed } from './key-lapsed.js';

const CHUNK_BYTES = 256 * 1024;
/** How far ahead of ours a partner's clock may be. */
const CLOCK_SKEW_MS = 10 * 60_000;
const ARMORED_MESSAGE = /-----BEGIN PGP (?:SIGNED )?MESSAGE/g;
const LONGEST_ARMOR_MARK = '-----BEGIN PGP SIGNED MESSAGE'.length;
const CARRIAGE_RETURN = 0x0d;

/** Allows DSA and ElGamal keys, and signatures over SHA-1. */
const LEGACY: PartialConfig = {
  rejectPublicKeyAlgorithms: new Set(),
  rejectMessageHashAlgorithms: new Set([enums.hash.md5, enums.hash.ripemd]),
};

function chooseAlgorithms({ legacyAlgorithms }: SourcePgp | DestinationPgp): PartialConfig {
  return legacyAlgorithms ? LEGACY : {};
}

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
    const options = {
      message: await createMessage({ binary: streamFile(input) }),
      signingKeys,
      format,
      config: chooseAlgorithms(pgp),
    };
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
      yield* readPlainText(input, keys, pgp);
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
  pgp: SourcePgp,
): AsyncGenerator<Uint8Array> {
  const config: PartialConfig = {
    // Without this the library holds the whole file in memory until it is checked. We hold it in a hidden file.
    allowUnauthenticatedStream: true,
    maxDecompressedMessageSize: pgp.maxFileSize,
    ...chooseAlgorithms(pgp),
  };
  const armored = await isArmored(input);
  // The library would read the first, and drop the others without a word.
  if (armored && (await countArmoredMessages(input)) > 1)
    throw new Error('the file holds more than one message; have each sent as a file of its own');
  const message = await (armored
    ? readMessage({ armoredMessage: streamFile(input).pipeThrough(new TextDecoderStream()), config })
    : readMessage({ binaryMessage: streamFile(input), config }));
  const options = {
    message,
    verificationKeys: theirs ?? [],
    expectSigned: Boolean(theirs),
    format: 'binary',
    date: new Date(Date.now() + CLOCK_SKEW_MS),
    config,
  } as const;
  if (own && message.getEncryptionKeyIDs().length === 0) throw new Error('it is not encrypted to a key');
  if (!own && message.getEncryptionKeyIDs().length > 0)
    throw new Error('it is encrypted, and there is no pgp.decryptWith');
  const isText = watchForText(message);
  const { data } = await (own ? decrypt({ ...options, decryptionKeys: own }) : verify(options));
  const dropsReturns = isText();
  for await (const chunk of data as AsyncIterable<Uint8Array>)
    yield dropsReturns ? chunk.filter((byte) => byte !== CARRIAGE_RETURN) : chunk;
}

/**
 * Gives a function that says, once the message is open, whether it was sent in text mode. Such a message has CRLF
 * whatever the sender's file had, and gpg takes the carriage returns out. The library's `decrypt` does not give the
 * mode, so the inner message is noted as it passes.
 */
function watchForText(message: Message<ReadableStream<string> | ReadableStream<Uint8Array>>): () => boolean {
  let inner: Pick<typeof message, 'unwrapCompressed'> = message;
  const decryptMessage = message.decrypt.bind(message);
  message.decrypt = async (...options) => {
    const decrypted = await decryptMessage(...options);
    inner = decrypted as typeof inner;
    return decrypted;
  };
  return () => {
    const literal = inner.unwrapCompressed().packets.findPacket(enums.packet.literalData);
    const { format } = (literal ?? {}) as { format?: enums.literal };
    return format === enums.literal.text || format === enums.literal.utf8;
  };
}

async function countArmoredMessages(input: FileHandle): Promise<number> {
  let count = 0;
  let tail = '';
  for await (const chunk of streamFile(input)) {
    const text = tail + Buffer.from(chunk).toString('latin1');
    count += text.match(ARMORED_MESSAGE)?.length ?? 0;
    // A mark may straddle two chunks.
    tail = text.slice(-LONGEST_ARMOR_MARK).replace(ARMORED_MESSAGE, '');
  }
  return count;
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
  const config = { ...defaultConfig, ...chooseAlgorithms(pgp) };
  const now = new Date();
  for (const key of own ?? [])
    await withConfigKey('pgp.signWith', key.getSigningKey(undefined, now, undefined, config));
  for (const key of theirs ?? [])
    await withConfigKey('pgp.encryptTo', key.getEncryptionKey(undefined, now, undefined, config));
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

/** A file may hold several armored blocks, of which the library would read only the first. */
async function parseKeys(bytes: Buffer): Promise<Key[]> {
  if (!bytes.includes('-----BEGIN PGP')) return readKeys({ binaryKeys: bytes });
  const blocks = bytes
    .toString()
    .split(/(?=-----BEGIN PGP)/)
    .filter((block) => block.startsWith('-----BEGIN PGP'));
  return (await Promise.all(blocks.map((armoredKeys) => readKeys({ armoredKeys })))).flat();
}

/** Turns the library's error into one that says which key of the config is at fault. */
function withConfigKey<T>(configKey: string, work: Promise<T>): Promise<T> {
  return work.catch((error: Error) => {
    const message = `${configKey}: ${error.message}`;
    throw /is (expired|revoked)/.test(error.message) ? new KeyLapsed(message) : new UsageError(message);
  });
}
