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

  /** The record with its line end or descriptor word, as a file of only this record would hold it. */
  abstract framedBytes(): Buffer;

  /**
   * Counts up to `most` of the next records that have this length and are not the file's last. It fills `starts`
   * with their indexes in the window, which may have moved, and that of the record after them. Some framings find none.
   */
  ahead(_length: number, _starts: Int32Array, _most: number): number {
    return 0;
  }

  /** Moves past the first `count` records that `ahead` found. */
  skip(count: number, starts: Int32Array): void {
    this.number += count;
    this.offset = this.window.position + (starts[count - 1] as number);
    this.window.at = starts[count] as number;
  }

  /** Like `framedBytes`, for a record that `ahead` found. */
  framedBytesAt(start: number, length: number): Buffer {
    this.bytes = this.window.bytes;
    this.start = start;
    this.end = start + length;
    return this.framedBytes();
  }

  /** Counts the file's records, which leaves the framer at the end. */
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

  /** Takes the next bytes of the window as a record, skipping the framing bytes before and after it. */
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
