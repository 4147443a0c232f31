import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { FileError } from '../errors/errors.js';

const CHUNK_BYTES = 64 * 1024;

/** An open file that can be read from any offset, any number of times. */
export class ByteSource {
  readonly size: number;
  /** The end of the latest chunk, from which progress is shown. */
  position = 0;
  private descriptor: number | undefined;

  constructor(path: string) {
    this.descriptor = openSync(path, 'r');
    const stats = fstatSync(this.descriptor);
    this.size = stats.size;
    if (stats.isFile()) return;
    this.close();
    throw new FileError('not-a-file', 'a table must be a plain file, not a folder or a pipe');
  }

  bytes(start: number, length: number): Buffer {
    if (this.descriptor === undefined) throw new Error('the table is closed');
    const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(length, this.size - start)));
    for (let filled = 0; filled < buffer.length;) {
      const count = readSync(this.descriptor, buffer, filled, buffer.length - filled, start + filled);
      if (count === 0) throw new FileError('truncated', 'the file shrank while it was being read');
      filled += count;
    }
    return buffer;
  }

  *chunks(start = 0, end = this.size, chunkBytes = CHUNK_BYTES): Iterable<Buffer> {
    for (let at = start; at < end; at += chunkBytes) {
      this.position = Math.min(at + chunkBytes, end);
      yield this.bytes(at, this.position - at);
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
