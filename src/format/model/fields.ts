import type { FieldRule, Item } from '../../record/layout/layout.js';

/** An item that also carries the names and types of its values, so that mappings are checked when compiled. */
export interface Field<V> extends Item {
  /** Never set: it only carries the type. */
  readonly valueTypes?: V;
}

export type ValuesOf<Fields extends readonly unknown[]> = {
  [I in keyof Fields]: (values: Fields[I] extends Field<infer V> ? V : never) => void;
}[number] extends (values: infer All) => void
  ? { readonly [K in keyof All]: All[K] }
  : never;

export interface FieldOptions extends Omit<Item, 'name' | 'picture' | 'items'> {
  /** Short for the rule `{ required: true }`. */
  readonly required?: boolean;
  /** Short for the rule `{ oneOf }`. */
  readonly oneOf?: readonly string[];
}

function item(name: string, picture: string, options: FieldOptions, ...implied: FieldRule[]): Item {
  const { required, oneOf, rules = [], ...rest } = options;
  const all: FieldRule[] = [
    ...(required ? [{ required }] : []),
    ...(oneOf ? [{ oneOf }] : []),
    ...implied,
    ...rules,
  ];
  return { name, picture, ...rest, ...(all.length > 0 && { rules: all }) };
}

export function text<N extends string>(
  name: N,
  width: number,
  options: FieldOptions = {},
): Field<Record<N, string>> {
  return item(name, `X(${width})`, options);
}

/** An identifier made of digits. The value is a string that keeps its leading zeros, or `''` when blank. */
export function digits<N extends string>(
  name: N,
  width: number,
  options: FieldOptions = {},
): Field<Record<N, string>> {
  return item(name, `9(${width})`, { identifier: true, ...options });
}

/** A count or an amount under any numeric picture, in minor units, those of its last decimal place: cents for money. */
export function number<N extends string>(
  name: N,
  picture: string,
  options: FieldOptions = {},
): Field<Record<N, bigint | null>> {
  return item(name, picture, options);
}

/** A date as the file has it, in a pattern such as `yyyyMMdd`; `''` when blank. See `readDate` and `formatDate`. */
export function date<N extends string>(
  name: N,
  pattern: string,
  { orZeros, ...options }: FieldOptions & { readonly orZeros?: boolean } = {},
): Field<Record<N, string>> {
  return item(name, `X(${pattern.length})`, options, { date: pattern, ...(orZeros && { orZeros }) });
}

/** Text that is always the same, such as a record type. It need not be given when writing. */
export function constant<N extends string>(
  name: N,
  value: string,
  width = value.length,
): Field<Record<N, string>> {
  return text(name, width, { required: true, oneOf: [value], initial: value });
}

export function filler(width: number): Field<unknown> {
  return { name: 'FILLER', picture: `X(${width})` };
}

export function group<N extends string, const F extends readonly Item[]>(
  name: N,
  items: F,
  options: Pick<Item, 'redefines' | 'description'> = {},
): Field<ValuesOf<F> & Record<N, Partial<ValuesOf<F>>>> {
  return { name, items, ...options };
}

/** A group that is stored a fixed number of times. Entries that are not given are written blank. */
export function repeat<N extends string, const F extends readonly Item[]>(
  name: N,
  times: number,
  items: F,
): Field<Record<N, readonly Partial<ValuesOf<F>>[]>> {
  return { name, items, occurs: { min: times, max: times } };
}
