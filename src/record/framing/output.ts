import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';
import { WriteBehind } from '../../common/io/sync.js';

const CHUNK = 256 * 1024;
/** Long enough that the syncs do not fill the thread pool, which the gateway's other file work needs. */
const WRITE_BEHIND_MS = 250;

/** A new file, written through a buffer. Bytes that have not been flushed can be taken back by lowering `length`. */
export class OutputBytes {
  bytes = Buffer.allocUnsafeSlow(2 * CHUNK);
  length = 0;
  /** Where `bytes` begin in the file. */
  position = 0;
  private descriptor: number | undefined;
  private readonly behind: WriteBehind;

  constructor(private readonly path: string) {
    this.descriptor = openSync(path, 'w');
    this.behind = new WriteBehind(path, WRITE_BEHIND_MS);
  }

  get isFull(): boolean {
    return this.length >= CHUNK;
  }

  /** Makes room for more, which may replace `bytes`. */
  makeRoom(count: number): void {
    if (this.length + count > this.bytes.length)
      this.bytes = Buffer.concat([this.bytes.subarray(0, this.length)], 2 * (this.length + count));
  }

  add(bytes: Uint8Array): void {
    this.makeRoom(bytes.length);
    if (bytes.length > 4) this.bytes.set(bytes, this.length);
    else
      for (let index = 0; index < bytes.length; index++) this.bytes[this.length + index] = bytes[index] ?? 0;
    this.length += bytes.length;
  }

  /** Replaces bytes that were added before, flushed or not. */
  overwrite(position: number, bytes: Uint8Array): void {
    const flushed = Math.max(0, Math.min(bytes.length, this.position - position));
    this.write(bytes.subarray(0, flushed), position);
    if (flushed < bytes.length) this.bytes.set(bytes.subarray(flushed), position + flushed - this.position);
  }

  flush(): void {
    this.write(this.bytes.subarray(0, this.length), null);
    this.position += this.length;
    this.length = 0;
    if (this.position >= CHUNK) this.behind.nudge();
  }

  /** Flushes, syncs and closes. */
  close(): void {
    try {
      this.flush();
      fsyncSync(this.open());
    } catch (error) {
      // A pipe or a terminal cannot be synced, and need not be.
      if ((error as NodeJS.ErrnoException).code !== 'EINVAL') throw error;
    } finally {
      this.abandon();
    }
  }

  abandon(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private write(bytes: Uint8Array, position: number | null): void {
    for (let done = 0; done < bytes.length;)
      done += writeSync(
        this.open(),
        bytes,
        done,
        bytes.length - done,
        position === null ? null : position + done,
      );
  }

  private open(): number {
    if (this.descriptor === undefined) throw new Error(`${this.path} was written after it was closed`);
    return this.descriptor;
  }
}
