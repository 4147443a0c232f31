import { MAX_BATCH_SIZE } from '../../record/codec/batch.js';

const NUMBER_BITS = 30;
const ALL_BITS = 2 ** NUMBER_BITS - 1;
const EMPTY = 0;
const LARGEST_ENTRY = 0xffff;
/** Odd factors, and their inverses modulo 2^32. */
const [FIRST, SECOND] = [0x9e3779b1, 0xc2b2ae35];
const [FIRST_INVERSE, SECOND_INVERSE] = [0x0e8b2f51, 0x7ed1b41d];

/**
 * A hash table of numbers below 2^30, with two bytes to a slot, because its time goes in cache misses. Each number
 * has a hash of its own, whose high bits are its first slot. An entry is the rest of the hash, and above that how
 * many slots were tried. So an entry and its place tell exactly which number it is.
 */
export class PackedSlots {
  private readonly entries: Uint16Array;
  private readonly restBits: number;
  private room: number;
  private readonly hashes = new Int32Array(MAX_BATCH_SIZE);
  /** It means nothing, but keeps the reads ahead from being optimised away. */
  prefetched = 0;

  constructor(slotBits: number) {
    this.restBits = NUMBER_BITS - slotBits;
    this.room = 3 << (slotBits - 2);
    // Fresh memory that is read before it is written costs two page faults, not one.
    this.entries = new Uint16Array((1 << slotBits) + (LARGEST_ENTRY >> this.restBits) + 1).fill(EMPTY);
  }

  has(number: number): boolean {
    const { entries, restBits } = this;
    const hash = hashOf(number);
    const oneTry = 1 << restBits;
    for (
      let slot = hash >> restBits, entry = oneTry | (hash & (oneTry - 1));
      entry <= LARGEST_ENTRY;
      entry += oneTry
    ) {
      const found = entries[slot++];
      if (found === entry || found === EMPTY) return found === entry;
    }
    return false;
  }

  /** Gives `false` if the number was there already, or if there is no room for it. */
  add(number: number): boolean {
    return this.put(hashOf(number));
  }

  /** Gives the index of the first number that `add` refused, or `end`. */
  addWhileNew(numbers: Float64Array, start: number, end: number): number {
    const { entries, hashes, restBits } = this;
    for (let index = start; index < end; index++) hashes[index] = hashOf((numbers[index] as number) | 0);
    // In a loop of their own, the processor waits for many of these reads at once and not for one after another.
    let read = 0;
    for (let index = start; index < end; index++)
      read |= entries[(hashes[index] as number) >> restBits] as number;
    this.prefetched = read;
    let index = start;
    while (index < end && this.put(hashes[index] as number)) index++;
    return index;
  }

  forEach(visit: (number: number) => void): void {
    const { entries, restBits } = this;
    for (let slot = 0; slot < entries.length; slot++) {
      const entry = entries[slot] as number;
      const firstSlot = slot + 1 - (entry >> restBits);
      if (entry !== EMPTY) visit(numberOf((firstSlot << restBits) | (entry & ((1 << restBits) - 1))));
    }
  }

  private put(hash: number): boolean {
    const { entries, restBits } = this;
    const oneTry = 1 << restBits;
    let slot = hash >> restBits;
    let entry = oneTry | (hash & (oneTry - 1));
    for (let found; (found = entries[slot]) !== EMPTY; slot++)
      if (found === entry || (entry += oneTry) > LARGEST_ENTRY) return false;
    if (this.room === 0) return false;
    this.room--;
    entries[slot] = entry;
    return true;
  }
}

function hashOf(number: number): number {
  return times(folded(times(number, FIRST)), SECOND);
}

function numberOf(hash: number): number {
  return times(folded(times(hash, SECOND_INVERSE)), FIRST_INVERSE);
}

function times(bits: number, factor: number): number {
  return Math.imul(bits, factor) & ALL_BITS;
}

/** It is its own inverse. */
function folded(bits: number): number {
  return bits ^ (bits >> (NUMBER_BITS / 2));
}
