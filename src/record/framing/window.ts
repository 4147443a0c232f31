import { isAscii } from 'node:buffer';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { FileError } from '../../common/errors/errors.js';
import type { Encoding } from '../../common/encoding/encodings.js';

const CHUNK = 256 * 1024;

/** What a pass over the whole file has found. It is filled in when the file is opened, and spares later openings the pass. */
export interface PreScan {
  asciiFamilyMember?: Encoding;
}

/** A file that can be read at any position. */
export class InputBytes {
  readonly size: number;
  private descriptor: number | undefined;

  constructor(
    readonly path: string,
    readonly preScan: PreScan = {},
  ) {
    this.descriptor = openSync(path, 'r');
    const stats = fstatSync(this.descriptor);
    this.size = stats.size;
    if (stats.isFile()) return;
    this.close();
    throw new FileError(
      'not-a-file',
      stats.isDirectory()
        ? 'it is a folder, not a file'
        : 'it is a pipe or a device; save it as a file first',
    );
  }

  readInto(buffer: Buffer, at: number, length: number, position: number): void {
    if (this.descriptor === undefined) throw new Error(`${this.path} was read after it was closed`);
    for (let done = 0; done < length;) {
      const count = readSync(this.descriptor, buffer, at + done, length - done, position + done);
      if (count === 0) throw new FileError('file-changed', 'the file became shorter while it was being read');
      done += count;
    }
  }

  /** Returns fewer bytes where the file ends sooner. */
  bytes(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, this.size - position)));
    this.readInto(bytes, 0, bytes.length, position);
    return bytes;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

/** The part of a file that is in memory. It moves forward through the bytes from `position` to `limit`. */
export class Window {
  bytes = Buffer.alloc(0);
  /** The index of the first byte that has not been consumed. */
  at = 0;
  /** Something still refers to `bytes`, so the next chunk must not be read over them. */
  pinned = false;
  private storage = this.bytes;
  private ascii: boolean | undefined = undefined;

  constructor(
    private readonly input: InputBytes,
    /** Where `bytes` begin in the file. */
    public position: number,
    readonly limit: number,
  ) {}

  /** How many bytes have not been consumed, in memory or not. */
  get remaining(): number {
    return this.limit - this.position - this.at;
  }

  get isAscii(): boolean {
    return (this.ascii ??= isAscii(this.bytes));
  }

  /** Brings the next `count` bytes into memory, or all that remain, which may move `at`. Returns whether there were enough. */
  need(count: number): boolean {
    const held = this.bytes.length - this.at;
    if (held >= count) return true;
    const { remaining } = this;
    if (held === remaining) return false;
    const length = Math.min(remaining, Math.max(CHUNK, 2 * count));
    if (this.pinned || this.storage.length < length) this.storage = Buffer.allocUnsafeSlow(length);
    this.bytes.copy(this.storage, 0, this.at);
    this.position += this.at;
    this.input.readInto(this.storage, held, length - held, this.position + held);
    this.bytes = this.storage.subarray(0, length);
    this.at = 0;
    this.pinned = false;
    this.ascii = undefined;
    return length >= count;
  }
}
