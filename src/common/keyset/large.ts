/** A slot holds its number plus one. */
const EMPTY = 0;
const FIRST_SLOTS = 1024;

/** A set of any whole numbers below 2^53. */
export class LargeNumbers {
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

/** The high bits of this give a number's first slot, so that the numbers keep their order as the slots grow. */
function mix(word: number): number {
  const mixed = Math.imul(word, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
}
