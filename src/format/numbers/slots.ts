/* Open addressing. A slot holds its number plus one, since zero is an empty slot. */

export const EMPTY = 0;

/** The high bits of this give a number's first slot, so that the numbers keep their order as the slots grow. */
export function mix(word: number): number {
  const mixed = Math.imul(word, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
}

export function shiftFor(slots: number): number {
  return Math.clz32(slots) + 1;
}
