/** A bit for each number below a bound. Pages in which no bit is set take no memory. */
export class Bitmap {
  private readonly words: Int32Array;

  constructor(bound: number) {
    this.words = new Int32Array(Math.ceil(bound / 32));
  }

  has(number: number): boolean {
    return ((this.words[number >> 5] as number) & (1 << number)) !== 0;
  }

  /** Gives `false` if the number was there already. */
  add(number: number): boolean {
    const word = this.words[number >> 5] as number;
    this.words[number >> 5] = word | (1 << number);
    return (word & (1 << number)) === 0;
  }

  /** Gives the index of the first number that `add` refused, or `end`. */
  addWhileNew(numbers: Float64Array, start: number, end: number): number {
    let index = start;
    while (index < end && this.add((numbers[index] as number) | 0)) index++;
    return index;
  }
}
