import { MAX_BATCH_SIZE } from '../../../record/codec/batch.js';

export const SLOT_BYTES = 256 * 1024;
export const SLOTS = 64;

/** The indexes of the counters that both threads watch. */
export const COUNTER = { posted: 0, done: 1, state: 2 };
export const STATE = { starting: 0, ready: 1, failed: 2 };

/** The indexes in a slot's header. From `starts` on, it holds where each record of a batch begins and the last ends. */
export const HEADER = { kind: 0, count: 1, wellFormed: 2, encoding: 3, starts: 4 };
/** A slot's kind is the index of the record type of its batch, or one of these. */
export const KIND = { lines: -1, flush: -2 };

const HEADER_WORDS = HEADER.starts + MAX_BATCH_SIZE + 1;
const COUNTERS = Object.keys(COUNTER).length;
const WAKE_EVERY = 16;

/** A ring buffer in shared memory. One thread posts jobs to it, and another does them in order. */
export class Ring {
  readonly counters: Int32Array;
  readonly bytes: Buffer;
  private readonly headers: Int32Array;

  constructor(
    readonly memory = new SharedArrayBuffer(SLOTS * SLOT_BYTES + 4 * (SLOTS * HEADER_WORDS + COUNTERS)),
  ) {
    this.bytes = Buffer.from(memory, 0, SLOTS * SLOT_BYTES);
    this.headers = new Int32Array(memory, this.bytes.length, SLOTS * HEADER_WORDS);
    this.counters = new Int32Array(memory, this.bytes.length + this.headers.byteLength);
  }

  /** Returns the header of the slot for the job with this number, and the index at which its bytes begin. */
  slot(number: number): { header: Int32Array; start: number } {
    const index = number % SLOTS;
    const header = this.headers.subarray(index * HEADER_WORDS, (index + 1) * HEADER_WORDS);
    return { header, start: index * SLOT_BYTES };
  }

  /** Waking the other thread is costly, so it sleeps until several jobs have gathered or `wake` is called. */
  advance(counter: number): void {
    if (Atomics.add(this.counters, counter, 1) % WAKE_EVERY === 0) this.wake(counter);
  }

  wake(counter: number): void {
    Atomics.notify(this.counters, counter);
  }
}
