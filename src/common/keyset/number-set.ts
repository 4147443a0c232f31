import { EXACT_DIGITS } from '../values/money.js';
import { Bitmap, PackedTable, WideTable } from './hash-tables.js';

/** Every key of nine digits is below this. */
const SMALL = 1e9;
/** The sizes that the table grows through, as bits of a slot's index: 0.5, 4, 8 and 32 MB. After those comes a bitmap. */
const [FIRST_BITS, ...LATER_BITS] = [18, 21, 22, 24] as const;
const BATCH_SIZE = 1024;

function isSmall(number: number): boolean {
  return number >= 0 && number < SMALL;
}

/**
 * A set of whole numbers below 2^53, with no object for each. Those of up to nine digits never take more than
 * 125 MB, however many they are. A larger one takes 9 to 19 bytes.
 */
export class NumberSet {
  private small: PackedTable | Bitmap = new PackedTable(FIRST_BITS);
  private readonly large = new WideTable();
  private growths = 0;

  has(number: number): boolean {
    return isSmall(number) ? this.small.has(number | 0) : this.large.has(number);
  }

  /** Returns `false` if the number was there already. */
  add(number: number): boolean {
    if (!isSmall(number)) return this.large.add(number);
    while (!this.small.add(number | 0)) {
      if (this.small.has(number | 0)) return false;
      this.grow();
    }
    return true;
  }

  /**
   * Adds `numbers` from `start` on. It stops at one that was there already or has more than nine digits, and returns
   * that one's index, or `end` if it added them all.
   */
  addWhileNew(numbers: Float64Array, start: number, end: number): number {
    let stop = start;
    while (stop < end && isSmall(numbers[stop] as number)) stop++;
    for (let index = start; ; this.grow()) {
      index = this.small.addWhileNew(numbers, index, stop);
      if (index === stop || this.small.has((numbers[index] as number) | 0)) return index;
    }
  }

  /** Moves the small numbers from a full table to the next store. A bitmap is never full. */
  private grow(): void {
    const full = this.small as PackedTable;
    const bits = LATER_BITS[this.growths++];
    this.small = bits === undefined ? new Bitmap(SMALL) : new PackedTable(bits);
    full.forEach((number) => this.add(number));
  }
}

/** Finds the numbers that come more than once. It adds them in batches, which is several times quicker. */
export class RepeatFinder {
  private readonly seen = new NumberSet();
  private readonly repeated = new NumberSet();
  private readonly waiting = new Float64Array(BATCH_SIZE);
  private count = 0;
  /** Whether any number came twice. It is final once `finish` has been called. */
  hasRepeats = false;

  see(number: number): void {
    this.waiting[this.count++] = number;
    if (this.count === BATCH_SIZE) this.flush();
  }

  finish(): NumberSet {
    this.flush();
    return this.repeated;
  }

  private flush(): void {
    const { seen, waiting, count } = this;
    for (let index = 0; (index = seen.addWhileNew(waiting, index, count)) < count; index++) {
      const number = waiting[index] as number;
      if (seen.add(number)) continue;
      this.repeated.add(number);
      this.hasRepeats = true;
    }
    this.count = 0;
  }
}

/** The same as `Number(text)`, but quicker for the digits of an identifier. */
export function keyOfDigits(text: string): number {
  let key = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) ^ 0x30;
    if (digit > 9 || at >= EXACT_DIGITS) return Number(text);
    key = key * 10 + digit;
  }
  return key;
}
