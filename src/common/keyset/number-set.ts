import { MAX_BATCH_SIZE } from '../../record/codec/batch.js';
import { EXACT_DIGITS } from '../../record/fields/decimal.js';
import { LargeNumbers } from './large.js';
import { isSmall, SmallNumbers } from './small.js';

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

/** Finds the numbers that come more than once. It takes them a run at a time, which is several times the quicker. */
export class RepeatFinder {
  private readonly seen = new NumberSet();
  private readonly repeated = new NumberSet();
  private readonly waiting = new Float64Array(MAX_BATCH_SIZE);
  private count = 0;

  see(number: number): void {
    this.waiting[this.count++] = number;
    if (this.count === MAX_BATCH_SIZE) this.takeWaiting();
  }

  finish(): NumberSet {
    this.takeWaiting();
    return this.repeated;
  }

  private takeWaiting(): void {
    const { seen, waiting, count } = this;
    for (let index = 0; (index = seen.addWhileNew(waiting, index, count)) < count; index++) {
      const number = waiting[index] as number;
      if (!seen.add(number)) this.repeated.add(number);
    }
    this.count = 0;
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
