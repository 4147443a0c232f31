import type { Source } from '../codec/source.js';
import type { Charset, Units } from '../../common/encoding/charset.js';
import { NO_CHARACTER } from '../../common/encoding/code-pages.js';

export type FieldValue = string | bigint | number | null;

/** A `Problem` that does not know its place yet. */
export interface Fault {
  readonly severity: 'error' | 'warning';
  readonly code: string;
  readonly message: string;
  /** The unit at fault, counted from the field's first. The message is then ended with its column. */
  readonly index?: number;
}

export interface Reading<V = FieldValue> {
  /** `null` if the fault is an error. */
  readonly value: V | null;
  readonly fault?: Fault;
}

/** Where a field stands in generated code, in which `b` holds the units and `o` is where the record begins. */
export interface Site {
  readonly source: Source;
  readonly offset: number;
}

/**
 * One field in one encoding. `read` and `write` are the plain implementation, and the whole truth. The rest give
 * expressions for generated code that settle the usual case quickly; whatever they decline goes to the plain one.
 */
export interface FieldCodec<V = FieldValue> {
  read(units: Units, at: number): Reading<V>;
  /** Is handed a field that is blank so far. */
  write(units: Units, at: number, value: unknown): Fault | undefined;
  /** True only if `read` finds no fault. */
  sound?(site: Site): string;
  /** True only if a field without an error is just as `write` would make it. */
  canonical?(site: Site): string;
  /** Whatever `read` finds no fault in, not even a warning, is all digits or all blank, just as `write` makes it. */
  readonly hasOneSpelling?: boolean;
  /** What `read` gives, where `sound` holds. */
  value?(site: Site): string;
  /** The value as an exact JavaScript number, where `sound` holds. */
  number?(site: Site): string;
  /** Writes `v` and is true, or is false. It may use the variables `n`, `high` and `low`. */
  put?(site: Site): string;
}

export function unitAt({ offset }: Site, index: number): string {
  return `b[o+${offset + index}]`;
}

export function allOf(conditions: readonly string[]): string {
  return conditions.length === 0 ? 'true' : `(${conditions.join(' && ')})`;
}

export function anyOf(conditions: readonly string[]): string {
  return conditions.length === 0 ? 'false' : `(${conditions.join(' || ')})`;
}

export function indexes(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

export function fault(code: string, message: string, index?: number): Fault {
  return { severity: 'error', code, message, index };
}

export function failed(code: string, message: string, index?: number): Reading<never> {
  return { value: null, fault: fault(code, message, index) };
}

const CHARACTER_CLASSES: readonly (readonly [RegExp, string])[] = [
  [/ /, 'a blank'],
  [/\d/, 'a digit'],
  [/\p{L}/u, 'a letter'],
  [/[+-]/, 'a sign'],
  [/\./, 'a decimal point'],
  [/,/, 'a comma'],
  [/\0/, 'a low-value'],
  [/\p{Cc}/u, 'a control character'],
];

/** Says what kind of character this is without showing it, since it may be personal. */
export function describeCharacter(character: string): string {
  return CHARACTER_CLASSES.find(([pattern]) => pattern.test(character))?.[1] ?? 'a symbol';
}

export function describeUnit(unit: number, charset: Charset): string {
  const codePoint = charset.codePoint(unit);
  if (codePoint === NO_CHARACTER) return `a byte that is not ${charset.encoding}`;
  return describeCharacter(String.fromCodePoint(codePoint));
}

export function wrongType(expected: string, value: unknown): Fault {
  const found = Array.isArray(value)
    ? 'a list'
    : typeof value === 'string'
      ? 'text'
      : `a value of type ${typeof value}`;
  return fault('wrong-type', `expected ${expected}, found ${found}`);
}
