import { Bitmap } from './bitmap.js';
import { PackedSlots } from './packed.js';

/** Every key of nine digits is below this. */
const SMALL = 1e9;
/** The tables that are used in turn, of 0.5, 8 and 32 MB. After the last, a bit for each number takes less. */
const [FIRST_BITS, ...LATER_BITS] = [18, 22, 24] as const;

export function isSmall(number: number): boolean {
  return number >= 0 && number < SMALL;
}

/** A set of numbers of up to nine digits: slots, and when those are full, a bitmap. */
export class SmallNumbers {
  private growths = 0;
  private store: PackedSlots | Bitmap = new PackedSlots(FIRST_BITS);

  has(number: number): boolean {
    return this.store.has(number);
  }

  add(number: number): boolean {
    while (!this.store.add(number)) {
      if (this.store.has(number)) return false;
      this.grow();
    }
    return true;
  }

  addWhileNew(numbers: Float64Array, start: number, end: number): number {
    let stop = start;
    while (stop < end && isSmall(numbers[stop] as number)) stop++;
    for (let index = start; ; this.grow()) {
      index = this.store.addWhileNew(numbers, index, stop);
      if (index === stop || this.store.has((numbers[index] as number) | 0)) return index;
    }
  }

  private grow(): void {
    // A bitmap is never full.
    const full = this.store as PackedSlots;
    const bits = LATER_BITS[this.growths++];
    this.store = bits === undefined ? new Bitmap(SMALL) : new PackedSlots(bits);
    full.forEach((number) => this.add(number));
  }
}
