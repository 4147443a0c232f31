import type { Charset, Units } from '../../common/encoding/charset.js';
import { NO_CHARACTER } from '../../common/encoding/code-pages.js';
import type { Issue } from '../../common/errors/findings.js';
import type { FieldRef } from '../codec/codegen.js';

export type FieldValue = string | bigint | number | null;

/** An issue within one field. The `RecordContext` that it is reported to adds the field's name and columns. */
export interface FieldIssue extends Issue {
  /** The bad code unit, counted from the field's first. Its column is appended to the message. */
  readonly index?: number;
}

export interface Decoded<V = FieldValue> {
  /** `null` if the issue is an error. */
  readonly value: V | null;
  readonly issue?: FieldIssue;
}

/**
 * Decodes and encodes one field in one encoding. `read` and `write` are the slow path, and define the behaviour. The
 * optional members return expressions for generated code, which handle ordinary content and leave the rest to those two.
 */
export interface FieldCodec<V = FieldValue> {
  read(units: Units, at: number): Decoded<V>;
  /** The field must be blank beforehand. */
  write(units: Units, at: number, value: unknown): FieldIssue | undefined;
  /** An expression that is true only if `read` finds no issue. */
  isValid?(field: FieldRef): string;
  /** An expression that is true only if a field without an error holds exactly what `write` would make of its value. */
  isCanonical?(field: FieldRef): string;
  /** Whenever `read` finds no issue, not even a warning, the field is all digits or all blank, and is canonical. */
  readonly hasOneSpelling?: boolean;
  /** An expression for the value that `read` returns, provided that `isValid` holds. */
  value?(field: FieldRef): string;
  /** An expression for the value as an exact JavaScript number, provided that `isValid` holds. */
  number?(field: FieldRef): string;
  /** An expression that writes `value` and is true, or else is false. */
  put?(field: FieldRef): string;
}

export function fieldError(code: string, message: string, index?: number): FieldIssue {
  return { severity: 'error', code, message, index };
}

export function unreadable(code: string, message: string, index?: number): Decoded<never> {
  return { value: null, issue: fieldError(code, message, index) };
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

export function wrongType(expected: string, value: unknown): FieldIssue {
  return fieldError('wrong-type', `expected ${expected}, found ${describeType(value)}`);
}

function describeType(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'string' ? 'text' : `a value of type ${typeof value}`;
}
