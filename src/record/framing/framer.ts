import type { Window } from './window.js';

/** Cuts a file into records. After `next`, the record is `bytes` from `start` to `end`. */
export abstract class Framer {
  bytes: Buffer = Buffer.alloc(0);
  start = 0;
  end = 0;
  /** Where the record begins in the file, with its descriptor word if it has one. */
  offset = 0;
  /** Counted from 1. */
  number = 0;

  constructor(readonly window: Window) {}

  abstract next(): boolean;

  /** The record as a file of this form would hold it alone. */
  abstract framedBytes(): Buffer;

  /**
   * Counts up to `most` of the next records that have this length and are not the file's last. `starts` gets where
   * each begins in the window, which may have moved, and where the one after them does. Not every framing finds any.
   */
  ahead(_length: number, _starts: Int32Array, _most: number): number {
    return 0;
  }

  /** Passes over the first records that `ahead` found. */
  skip(count: number, starts: Int32Array): void {
    this.number += count;
    this.offset = this.window.position + (starts[count - 1] as number);
    this.window.at = starts[count] as number;
  }

  /** As `framedBytes`, for a record that `ahead` found. */
  framedBytesAt(start: number, length: number): Buffer {
    this.bytes = this.window.bytes;
    this.start = start;
    this.end = start + length;
    return this.framedBytes();
  }

  /** How many records the file has. It leaves the framer at the end. */
  count(): number {
    while (this.next());
    return this.number;
  }

  isLast(): boolean {
    return this.window.remaining === 0;
  }

  /** The record's bytes are known to be ASCII. */
  isAscii(): boolean {
    return this.window.isAscii;
  }

  /** Takes the next bytes of the window as a record, with what frames it on either side. */
  protected take(before: number, length: number, after: number): true {
    const { window } = this;
    this.bytes = window.bytes;
    this.offset = window.position + window.at;
    this.start = window.at + before;
    this.end = this.start + length;
    this.number++;
    window.at = this.end + after;
    return true;
  }

  protected recordBytes(): Buffer {
    return this.bytes.subarray(this.start, this.end);
  }
}
