import { MAX_BATCH_SIZE } from '../../../record/codec/batch.js';

export const SLOT_BYTES = 256 * 1024;
export const SLOTS = 64;

/** The places of the counters that both threads watch. */
export const [POSTED, DONE, STATE] = [0, 1, 2];
export const [STARTING, READY, FAILED] = [0, 1, 2];

/** The places in a slot's heading. `STARTS` are those of a run's records, and the end of the last. */
export const [KIND, COUNT, WELL_FORMED, ENCODING, STARTS] = [0, 1, 2, 3, 4];
/** A slot's kind is the index of its records' type, or one of these. */
export const [LINES, FLUSH] = [-1, -2];

const HEADING_WORDS = STARTS + MAX_BATCH_SIZE + 1;
const COUNTERS = 3;
const WAKE_EVERY = 16;

/** Shared memory in which one thread posts work and another does it, in order. */
export class Ring {
  readonly counters: Int32Array;
  readonly bytes: Buffer;
  private readonly headings: Int32Array;

  constructor(
    readonly memory = new SharedArrayBuffer(SLOTS * SLOT_BYTES + 4 * (SLOTS * HEADING_WORDS + COUNTERS)),
  ) {
    this.bytes = Buffer.from(memory, 0, SLOTS * SLOT_BYTES);
    this.headings = new Int32Array(memory, this.bytes.length, SLOTS * HEADING_WORDS);
    this.counters = new Int32Array(memory, this.bytes.length + this.headings.byteLength);
  }

  /** The heading of the slot that takes the piece of work with this number, and where its bytes begin. */
  slot(number: number): { heading: Int32Array; start: number } {
    const index = number % SLOTS;
    const heading = this.headings.subarray(index * HEADING_WORDS, (index + 1) * HEADING_WORDS);
    return { heading, start: index * SLOT_BYTES };
  }

  /** Waking the other thread is dear, so it is left to sleep until there is enough for it, or `wake` is called. */
  advance(counter: number): void {
    if (Atomics.add(this.counters, counter, 1) % WAKE_EVERY === 0) this.wake(counter);
  }

  wake(counter: number): void {
    Atomics.notify(this.counters, counter);
  }
}
