import { EXACT_DIGITS } from '../record/fields/decimal.js';

const EMPTY = 0;
const FIRST_SLOTS = 1024;
/** Every key of nine digits is below this. */
const SMALL = 1e9;
/** 32 MB. Beyond it, a bit for each small number takes less, even while both are held. */
const MOST_SMALL_SLOTS = 2 ** 23;

/** Open addressing in one typed array. It stores each number plus one, since zero is an empty slot. */
class Slots {
  size = 0;
  private shift = Math.clz32(FIRST_SLOTS) + 1;

  constructor(public slots: Int32Array | Float64Array) {}

  /** Where the search for a stored number begins. The high bits keep their order as the array grows. */
  home(stored: number): number {
    const mixed = Math.imul((stored >>> 0) ^ Math.imul(stored / 2 ** 32, 0x85ebca6b), 0x9e3779b1);
    return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> this.shift;
  }

  find(stored: number): number {
    const { slots } = this;
    let slot = this.home(stored);
    while (slots[slot] !== EMPTY && slots[slot] !== stored) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  has(number: number): boolean {
    return this.slots[this.find(number + 1)] !== EMPTY;
  }

  add(number: number): boolean {
    const slot = this.find(number + 1);
    if (this.slots[slot] !== EMPTY) return false;
    this.slots[slot] = number + 1;
    this.size++;
    return true;
  }

  moveTo(larger: Int32Array | Float64Array): void {
    const old = this.slots;
    // Fresh memory that is read before it is written costs two page faults, not one.
    this.slots = larger.fill(EMPTY);
    this.shift = Math.clz32(larger.length) + 1;
    for (let slot = 0; slot < old.length; slot++) {
      const stored = old[slot] as number;
      if (stored !== EMPTY) larger[this.find(stored)] = stored;
    }
  }
}

/**
 * A set of whole numbers below 2^53, with no object for each. Those of up to nine digits never take more than
 * 125 MB, however many they are. A larger one takes 9 to 19 bytes.
 */
export class NumberSet {
  private readonly large = new Slots(new Float64Array(FIRST_SLOTS));
  private small = new Slots(new Int32Array(FIRST_SLOTS));
  /** Takes the place of `small` when that is full. */
  private bits: Int32Array | undefined = undefined;
  /** It means nothing, but keeps the reads of `prefetch` from being optimised away. */
  prefetched = 0;

  has(number: number): boolean {
    if (!isSmall(number)) return this.large.has(number);
    return this.bits ? ((this.bits[number >> 5] as number) & (1 << number)) !== 0 : this.small.has(number);
  }

  /** Gives `false` if the number was there already. */
  add(number: number): boolean {
    const { large, small, bits } = this;
    if (!isSmall(number)) {
      if (large.size > large.slots.length * 0.85) large.moveTo(new Float64Array(large.slots.length * 2));
      return large.add(number);
    }
    if (bits) return setBit(bits, number);
    const isNew = small.add(number);
    if (small.size > small.slots.length * 0.75) this.growSmall();
    return isNew;
  }

  /**
   * Reads the places of numbers that are about to be added, so that the processor waits for them all at once and
   * not for one after another.
   */
  prefetch(numbers: Float64Array, count: number): void {
    const { small, bits } = this;
    let read = 0;
    for (let index = 0; index < count; index++) {
      const number = numbers[index] as number;
      if (isSmall(number)) read |= (bits ? bits[number >> 5] : small.slots[small.home(number + 1)]) as number;
    }
    this.prefetched = read;
  }

  private growSmall(): void {
    const { slots } = this.small;
    if (slots.length < MOST_SMALL_SLOTS)
      return this.small.moveTo(new Int32Array(Math.min(MOST_SMALL_SLOTS, slots.length * 8)));
    const bits = (this.bits = new Int32Array(SMALL / 32));
    for (const stored of slots) if (stored !== EMPTY) setBit(bits, stored - 1);
    this.small = new Slots(new Int32Array(FIRST_SLOTS));
  }
}

/** What `Number` gives, but quicker for the digits of an identifier. */
export function keyOfDigits(text: string): number {
  let key = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) ^ 0x30;
    if (digit > 9 || at >= EXACT_DIGITS) return Number(text);
    key = key * 10 + digit;
  }
  return key;
}

function isSmall(number: number): boolean {
  return number >= 0 && number < SMALL;
}

function setBit(bits: Int32Array, number: number): boolean {
  const word = bits[number >> 5] as number;
  bits[number >> 5] = word | (1 << number);
  return (word & (1 << number)) === 0;
}
