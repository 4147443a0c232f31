import type { FileHandle } from 'node:fs/promises';
import { decrypt, type PartialConfig, readMessage, verify } from 'openpgp';
import type { SourcePgp } from '../../../config/pgp.js';
import { PgpError } from './errors.js';
import { type Keys, unsealingKeys } from './keys.js';
import { convertFile, streamOf } from './streams.js';

export async function unseal(home: string, pgp: SourcePgp, from: string, to: string): Promise<void> {
  const keys = await unsealingKeys(home, pgp);
  await convertFile(from, to, async function* (input) {
    try {
      yield* plainText(input, keys, pgp.maxFileSize);
    } catch (error) {
      const { syscall, message } = error as NodeJS.ErrnoException;
      if (syscall) throw error;
      throw new PgpError(`the OpenPGP message cannot be accepted: ${message}`);
    }
  });
}

/** The checks of integrity and signature come after the last byte, so this can throw when all has been given. */
async function* plainText(
  input: FileHandle,
  { own, theirs }: Keys,
  maxSize: number,
): AsyncGenerator<Uint8Array> {
  const config: PartialConfig = {
    // Otherwise the whole file is kept in memory until it has been checked. Ours is kept under a hidden name.
    allowUnauthenticatedStream: true,
    maxDecompressedMessageSize: maxSize,
  };
  const message = await ((await isArmored(input))
    ? readMessage({ armoredMessage: streamOf(input).pipeThrough(new TextDecoderStream()), config })
    : readMessage({ binaryMessage: streamOf(input), config }));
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
