const EMPTY = 0;

/** A set of whole numbers below 2^53 in one typed array: 8 to 32 bytes for each, and no object. */
export class NumberSet {
  private slots = new Float64Array(1024);
  private size = 0;

  has(number: number): boolean {
    return this.slots[this.slotOf(number + 1)] !== EMPTY;
  }

  /** Gives `false` if the number was there already. */
  add(number: number): boolean {
    const slot = this.slotOf(number + 1);
    if (this.slots[slot] !== EMPTY) return false;
    this.slots[slot] = number + 1;
    if (++this.size > this.slots.length * 0.85) this.grow();
    return true;
  }

  private slotOf(stored: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    const mixed = Math.imul((stored >>> 0) ^ Math.imul(stored / 2 ** 32, 0x85ebca6b), 0x9e3779b1);
    let slot = (mixed ^ (mixed >>> 15)) & mask;
    while (slots[slot] !== EMPTY && slots[slot] !== stored) slot = (slot + 1) & mask;
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Float64Array(old.length * 2);
    for (const stored of old) if (stored !== EMPTY) this.slots[this.slotOf(stored)] = stored;
  }
}
