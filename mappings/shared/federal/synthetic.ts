import type { ElementField } from './elements.js';

/** A synthetic record, by element number. An element that is left out is blank. */
export type Drawn = Readonly<Record<number, string | number>>;

function drawnValue(drawn: Drawn, { element, part, width }: ElementField): string {
  const value = drawn[element.number] ?? '';
  if (typeof value === 'number') return String(value).padStart(width, '0');
  return part === undefined ? value : value.charAt(part);
}

export function drawnValues(fields: readonly ElementField[], drawn: Drawn): Record<string, string> {
  const values: Record<string, string> = {};
  for (const each of fields) values[each.field] = drawnValue(drawn, each);
  return values;
}

/** An extract as a case system would give it. No drawn value has a comma or a quote. */
export function drawnTable(fields: readonly ElementField[], rows: Iterable<Drawn>): string {
  const lines = [...rows].map((drawn) => fields.map((each) => drawnValue(drawn, each)));
  return [fields.map(({ label }) => label), ...lines].map((cells) => `${cells.join(',')}\r\n`).join('');
}

/** Answers of 0 and 1 for a run of elements, with 1 for those in `yes`. */
export function answers(numbers: readonly number[], ...yes: number[]): Drawn {
  return Object.fromEntries(numbers.map((number) => [number, yes.includes(number) ? 1 : 0]));
}
