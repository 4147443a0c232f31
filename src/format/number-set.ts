import { LONGEST_RUN } from '../record/codec/run.js';
import { EXACT_DIGITS } from '../record/fields/decimal.js';

const EMPTY = 0;
const FIRST_SLOTS = 8 * LONGEST_RUN;
/** Every key of nine digits is below this. */
const SMALL = 1e9;
/** 32 MB. Beyond it, a bit for each small number takes less, even while both are held. */
const MOST_SMALL_SLOTS = 2 ** 23;

/**
 * A set of whole numbers below 2^53, with no object for each. Those of up to nine digits never take more than
 * 125 MB, however many they are. A larger one takes 9 to 19 bytes.
 */
export class NumberSet {
  private readonly small = new SmallNumbers();
  private readonly large = new LargeNumbers();

  has(number: number): boolean {
    return isSmall(number) ? this.small.has(number | 0) : this.large.has(number);
  }

  /** Gives `false` if the number was there already. */
  add(number: number): boolean {
    return isSmall(number) ? this.small.add(number | 0) : this.large.add(number);
  }

  /**
   * Adds numbers of a run, from `start` on, and gives the index of the first that it did not add: one that was there
   * already or one of more than nine digits, or else `end`.
   */
  addWhileNew(numbers: Float64Array, start: number, end: number): number {
    return this.small.addWhileNew(numbers, start, end);
  }
}

/** Open addressing, with each number stored plus one since zero is an empty slot; and when that is full, a bitmap. */
class SmallNumbers {
  private words = new Int32Array(FIRST_SLOTS);
  private isBitmap = false;
  private shift = shiftFor(FIRST_SLOTS);
  private size = 0;
  private readonly places = new Int32Array(LONGEST_RUN);
  /** It means nothing, but keeps the reads ahead from being optimised away. */
  prefetched = 0;

  has(number: number): boolean {
    const { words } = this;
    if (this.isBitmap) return ((words[number >> 5] as number) & (1 << number)) !== 0;
    return words[this.find(number + 1)] !== EMPTY;
  }

  add(number: number): boolean {
    const { words } = this;
    if (this.isBitmap) {
      const word = words[number >> 5] as number;
      words[number >> 5] = word | (1 << number);
      return (word & (1 << number)) === 0;
    }
    const slot = this.find(number + 1);
    if (words[slot] !== EMPTY) return false;
    words[slot] = number + 1;
    if (++this.size > this.mostHeld) this.grow();
    return true;
  }

  addWhileNew(numbers: Float64Array, start: number, end: number): number {
    if (!this.isBitmap && this.size + end - start > this.mostHeld) this.grow();
    const { words, places, shift, isBitmap } = this;
    let stop = start;
    for (; stop < end && isSmall(numbers[stop] as number); stop++) {
      const number = (numbers[stop] as number) | 0;
      places[stop] = isBitmap ? number >> 5 : mix(number + 1) >>> shift;
    }
    // In a loop of their own, the processor waits for many of these reads at once and not for one after another.
    let read = 0;
    for (let index = start; index < stop; index++) read |= words[places[index] as number] as number;
    this.prefetched = read;

    let index = start;
    if (isBitmap) while (index < stop && this.add((numbers[index] as number) | 0)) index++;
    else {
      for (; index < stop; index++) {
        const stored = ((numbers[index] as number) | 0) + 1;
        const slot = probe(words, places[index] as number, stored);
        if (words[slot] !== EMPTY) break;
        words[slot] = stored;
      }
      this.size += index - start;
    }
    return index;
  }

  private get mostHeld(): number {
    return this.words.length - (this.words.length >> 2);
  }

  private find(stored: number): number {
    return probe(this.words, mix(stored) >>> this.shift, stored);
  }

  private grow(): void {
    const old = this.words;
    this.isBitmap = old.length === MOST_SMALL_SLOTS;
    const length = this.isBitmap ? SMALL / 32 : Math.min(MOST_SMALL_SLOTS, old.length * 8);
    // Fresh memory that is read before it is written costs two page faults, not one.
    this.words = this.isBitmap ? new Int32Array(length) : new Int32Array(length).fill(EMPTY);
    this.shift = shiftFor(length);
    this.size = 0;
    for (let slot = 0; slot < old.length; slot++)
      if (old[slot] !== EMPTY) this.add((old[slot] as number) - 1);
  }
}

/** Open addressing, as for small numbers. */
class LargeNumbers {
  private slots = new Float64Array(FIRST_SLOTS);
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
    let slot = mix(stored ^ Math.imul(stored / 2 ** 32, 0x85ebca6b)) >>> shiftFor(slots.length);
    while (slots[slot] !== EMPTY && slots[slot] !== stored) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Float64Array(old.length * 2).fill(EMPTY);
    for (const stored of old) if (stored !== EMPTY) this.slots[this.find(stored)] = stored;
  }
}

function probe(words: Int32Array, first: number, stored: number): number {
  const last = words.length - 1;
  let slot = first;
  for (let found = words[slot]; found !== EMPTY && found !== stored; found = words[slot])
    slot = (slot + 1) & last;
  return slot;
}

/** The high bits of this give a number's first slot, so that the numbers keep their order as the slots grow. */
function mix(word: number): number {
  const mixed = Math.imul(word, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
}

function shiftFor(slots: number): number {
  return Math.clz32(slots) + 1;
}

function isSmall(number: number): boolean {
  return number >= 0 && number < SMALL;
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
