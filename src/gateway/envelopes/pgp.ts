import { randomUUID } from 'node:crypto';
import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createMessage, decrypt, encrypt, type PartialConfig, readMessage, sign, verify } from 'openpgp';
import { FileError } from '../../common/errors/errors.js';
import type { DestinationPgp, SourcePgp } from '../../config/pgp.js';
import { type Keys, loadIncomingKeys, loadOutgoingKeys } from './pgp-keys.js';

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
