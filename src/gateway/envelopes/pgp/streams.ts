import { randomUUID } from 'node:crypto';
import { type FileHandle, open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';

const CHUNK_BYTES = 256 * 1024;

/** Reads only as fast as it is read. */
export function streamOf(file: FileHandle): ReadableStream<Uint8Array> {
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

/** Writes what `convert` makes of a file under a hidden name, which becomes `to` only if it ends without error. */
export async function convertFile(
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
