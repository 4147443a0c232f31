import type { FileHandle } from 'node:fs/promises';
import type { Connection } from './connection.js';

/** How much may be asked for or sent before an answer comes. It is the SSH window, and keeps a slow network full. */
export const BYTES_IN_FLIGHT = 2 * 2 ** 20;
/** More than this many requests at once is more than some servers queue. */
const MAX_REQUESTS = 64;
const MIN_READ_BYTES = 4096;

function depthFor(requestSize: number): number {
  return Math.max(1, Math.min(MAX_REQUESTS, Math.floor(BYTES_IN_FLIGHT / requestSize)));
}

/** A request that is sent ahead may fail before its turn to be awaited, or never get one. */
function sentAhead<T>(request: Promise<T>): Promise<T> {
  request.catch(() => undefined);
  return request;
}

/** Reads until the server says that the file has ended. Its stated size is not asked for, and may be wrong. */
export async function* readToEnd(
  connection: Connection,
  handle: Buffer,
  start: number,
): AsyncGenerator<Buffer> {
  let size = connection.readSize;
  let depth = 1;
  let position = start;
  let ahead: Promise<Buffer>[] = [];
  for (;;) {
    while (ahead.length < depth)
      ahead.push(sentAhead(readAt(connection, handle, position + ahead.length * size, size)));
    const chunk = await ahead.shift();
    if (!chunk?.length) return;
    position += chunk.length;
    if (chunk.length === size) {
      depth = Math.min(depth * 2, depthFor(size));
    } else {
      // The end of the file, or a server that gives less than it is asked for: what is ahead would leave a gap.
      size = Math.max(chunk.length, Math.min(size, MIN_READ_BYTES));
      depth = 1;
      ahead = [];
    }
    yield chunk;
  }
}

async function readAt(
  connection: Connection,
  handle: Buffer,
  position: number,
  size: number,
): Promise<Buffer> {
  const buffer = Buffer.allocUnsafe(size);
  const length = await connection.request<number>((sftp, done) =>
    sftp.read(handle, buffer, 0, size, position, done),
  );
  return buffer.subarray(0, length);
}

/** Sends a local file from `start` on, and gives the offset of its end once every write is acknowledged. */
export async function writeToEnd(
  connection: Connection,
  handle: Buffer,
  file: FileHandle,
  start: number,
): Promise<number> {
  const size = connection.writeSize;
  // ssh2 copies what it is given at once, so one buffer serves.
  const buffer = Buffer.allocUnsafe(size);
  const unanswered: Promise<void>[] = [];
  for (let position = start; ;) {
    const { bytesRead } = await file.read(buffer, 0, size, position);
    if (bytesRead === 0) return Promise.all(unanswered).then(() => position);
    const write = connection.request((sftp, done) =>
      sftp.write(handle, buffer, 0, bytesRead, position, done),
    );
    unanswered.push(sentAhead(write));
    position += bytesRead;
    if (unanswered.length >= depthFor(size)) await unanswered.shift();
  }
}
