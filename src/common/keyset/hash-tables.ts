/** The three stores behind `NumberSet`. Each keeps its numbers in one typed array. */

const NUMBER_BITS = 30;
const ALL_BITS = 2 ** NUMBER_BITS - 1;
const EMPTY = 0;
const LARGEST_ENTRY = 0xffff;
/** The hash multiplies by two odd factors, and is undone by their inverses modulo 2^32. */
const FIRST = 0x9e3779b1;
const SECOND = 0xc2b2ae35;
const FIRST_INVERSE = 0x0e8b2f51;
const SECOND_INVERSE = 0x7ed1b41d;

/**
 * A hash table of numbers below 2^30, with linear probing. A slot is only two bytes, because the time goes in cache
 * misses. That is enough since no two numbers share a hash: the hash's high bits are the first slot tried, and the
 * entry holds its low bits, with the count of slots tried above them. An entry and its slot give the number back.
 */
export class PackedTable {
  private readonly entries: Uint16Array;
  private readonly restBits: number;
  private room: number;
  private hashes = new Int32Array(0);
  /** The prefetch stores its result here only so that it is not optimised away. */
  prefetched = 0;

  constructor(slotBits: number) {
    this.restBits = NUMBER_BITS - slotBits;
    this.room = 3 << (slotBits - 2);
    // `fill` touches every page now. Fresh memory that is read before it is written costs two page faults, not one.
    this.entries = new Uint16Array((1 << slotBits) + (LARGEST_ENTRY >> this.restBits) + 1).fill(EMPTY);
  }

  has(number: number): boolean {
    const { entries, restBits } = this;
    const hash = hashNumber(number);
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

  /** Returns `false` if the number was there already, or if there is no room for it. */
  add(number: number): boolean {
    return this.put(hashNumber(number));
  }

  /** Returns the index of the first number that `add` refused, or `end`. */
  addWhileNew(numbers: Float64Array, start: number, end: number): number {
    if (this.hashes.length < end) this.hashes = new Int32Array(numbers.length);
    const { entries, hashes, restBits } = this;
    for (let index = start; index < end; index++) hashes[index] = hashNumber((numbers[index] as number) | 0);
    // Prefetch the slots. In a loop of their own, these cache misses overlap instead of following one another.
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
      if (entry !== EMPTY) visit(unhashNumber((firstSlot << restBits) | (entry & ((1 << restBits) - 1))));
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

function hashNumber(number: number): number {
  return times(fold(times(number, FIRST)), SECOND);
}

function unhashNumber(hash: number): number {
  return times(fold(times(hash, SECOND_INVERSE)), FIRST_INVERSE);
}

function times(bits: number, factor: number): number {
  return Math.imul(bits, factor) & ALL_BITS;
}

/** Mixes the high half of the bits into the low half. Doing so twice undoes it. */
function fold(bits: number): number {
  return bits ^ (bits >> (NUMBER_BITS / 2));
}

/** A bit for each number below a bound. Pages in which no bit is set take no memory. */
export class Bitmap {
  private readonly words: Int32Array;

  constructor(bound: number) {
    this.words = new Int32Array(Math.ceil(bound / 32));
  }

  has(number: number): boolean {
    return ((this.words[number >> 5] as number) & (1 << number)) !== 0;
  }

  /** Returns `false` if the number was there already. */
  add(number: number): boolean {
    const word = this.words[number >> 5] as number;
    this.words[number >> 5] = word | (1 << number);
    return (word & (1 << number)) === 0;
  }

  /** Returns the index of the first number that `add` refused, or `end`. */
  addWhileNew(numbers: Float64Array, start: number, end: number): number {
    let index = start;
    while (index < end && this.add((numbers[index] as number) | 0)) index++;
    return index;
  }
}

/** A hash table of any whole numbers below 2^53. A slot holds its number plus one, since zero means empty. */
export class WideTable {
  private slots = new Float64Array(1024);
  private size = 0;

  has(number: number): boolean {
    return this.slots[this.find(number + 1)] !== EMPTY;
  }

  add(number: number): boolean {
    const slot = this.find(number + 1);
    if (this.slots[slot] !== EMPTY) return false;
    this.slots[slot] = number + 1;
    if (++this.size > this.slots.length * 0.85) this.grow();
    return true;
  }

  private find(stored: number): number {
    const { slots } = this;
    let slot = mix(stored ^ Math.imul(stored / 2 ** 32, 0x85ebca6b)) >>> (Math.clz32(slots.length) + 1);
    while (slots[slot] !== EMPTY && slots[slot] !== stored) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Float64Array(old.length * 2).fill(EMPTY);
    for (const stored of old) if (stored !== EMPTY) this.slots[this.find(stored)] = stored;
  }
}

/** A hash whose high bits are a number's first slot, so that growing the table copies it in nearly sequential order. */
function mix(word: number): number {
  const mixed = Math.imul(word, FIRST);
  return Math.imul(mixed ^ (mixed >>> 15), SECOND);
}
