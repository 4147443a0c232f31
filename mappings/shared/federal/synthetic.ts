import type { Slot } from './elements.js';

/** A synthetic record, by element number. An element that is left out is blank. */
export type Drawn = Readonly<Record<number, string | number>>;

function drawnValue(drawn: Drawn, { element, part, width }: Slot): string {
  const value = drawn[element.number] ?? '';
  if (typeof value === 'number') return String(value).padStart(width, '0');
  return part === undefined ? value : value.charAt(part);
}

export function drawnValues(slots: readonly Slot[], drawn: Drawn): Record<string, string> {
  const values: Record<string, string> = {};
  for (const slot of slots) values[slot.field] = drawnValue(drawn, slot);
  return values;
}

/** An extract as a case system would give it. No drawn value has a comma or a quote. */
export function drawnTable(slots: readonly Slot[], rows: Iterable<Drawn>): string {
  const lines = [...rows].map((drawn) => slots.map((slot) => drawnValue(drawn, slot)));
  return [slots.map(({ label }) => label), ...lines].map((cells) => `${cells.join(',')}\r\n`).join('');
}

/** Answers of 0 and 1 for a run of elements, with 1 for those in `yes`. */
export function answers(numbers: readonly number[], ...yes: number[]): Drawn {
  return Object.fromEntries(numbers.map((number) => [number, yes.includes(number) ? 1 : 0]));
}
