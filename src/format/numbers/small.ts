import { LONGEST_RUN } from '../../record/codec/run.js';
import { EMPTY, mix, shiftFor } from './slots.js';

/** Every key of nine digits is below this. */
const SMALL = 1e9;
const FIRST_SLOTS = 8 * LONGEST_RUN;
/** 32 MB. Beyond it, a bit for each small number takes less, even while both are held. */
const MOST_SLOTS = 2 ** 23;

export function isSmall(number: number): boolean {
  return number >= 0 && number < SMALL;
}

/** A set of numbers of up to nine digits: slots, and when those are full, a bitmap. */
export class SmallNumbers {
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
    return words[probe(words, mix(number + 1) >>> this.shift, number + 1)] !== EMPTY;
  }

  add(number: number): boolean {
    this.makeRoom(1);
    return this.put(number);
  }

  addWhileNew(numbers: Float64Array, start: number, end: number): number {
    this.makeRoom(end - start);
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
    while (index < stop && this.put((numbers[index] as number) | 0)) index++;
    return index;
  }

  private put(number: number): boolean {
    const { words } = this;
    if (this.isBitmap) return setBit(words, number);
    const slot = probe(words, mix(number + 1) >>> this.shift, number + 1);
    if (words[slot] !== EMPTY) return false;
    words[slot] = number + 1;
    this.size++;
    return true;
  }

  private makeRoom(count: number): void {
    const { length } = this.words;
    if (!this.isBitmap && this.size + count > length - (length >> 2)) this.grow();
  }

  private grow(): void {
    const old = this.words;
    this.isBitmap = old.length === MOST_SLOTS;
    const length = this.isBitmap ? SMALL / 32 : Math.min(MOST_SLOTS, old.length * 8);
    // Fresh memory that is read before it is written costs two page faults, not one.
    this.words = this.isBitmap ? new Int32Array(length) : new Int32Array(length).fill(EMPTY);
    this.shift = shiftFor(length);
    this.size = 0;
    for (let slot = 0; slot < old.length; slot++)
      if (old[slot] !== EMPTY) this.put((old[slot] as number) - 1);
  }
}

function probe(words: Int32Array, first: number, stored: number): number {
  const last = words.length - 1;
  let slot = first;
  for (let found = words[slot]; found !== EMPTY && found !== stored; found = words[slot])
    slot = (slot + 1) & last;
  return slot;
}

/** Gives `false` if it was set already. */
function setBit(bits: Int32Array, bit: number): boolean {
  const word = bits[bit >> 5] as number;
  bits[bit >> 5] = word | (1 << bit);
  return (word & (1 << bit)) === 0;
}
