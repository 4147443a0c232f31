import type { FileHandle } from 'node:fs/promises';
import { createMessage, encrypt, sign } from 'openpgp';
import type { DestinationPgp } from '../../../config/pgp.js';
import { sealingKeys } from './keys.js';
import { convertFile, streamOf } from './streams.js';

export async function seal(home: string, pgp: DestinationPgp, from: string, to: string): Promise<void> {
  const { own: signingKeys = [], theirs: encryptionKeys } = await sealingKeys(home, pgp);
  // The library's overloads want the format as a literal. Either gives a stream that a file can take.
  const format = (pgp.armor ? 'armored' : 'binary') as 'binary';

  async function* sealed(input: FileHandle): AsyncGenerator<Uint8Array | string> {
    const options = { message: await createMessage({ binary: streamOf(input) }), signingKeys, format };
    yield* await (encryptionKeys ? encrypt({ ...options, encryptionKeys }) : sign(options));
  }

  await convertFile(from, to, sealed);
}
