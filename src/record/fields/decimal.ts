import type { Storage } from '../layout/storage.js';
import type { Units } from '../../common/encoding/charset.js';
import { indexes, type FieldRef } from '../codec/codegen.js';
import { fieldError, wrongType, type FieldIssue, type FieldCodec } from './field.js';
import { EXACT_DIGITS } from '../../common/values/money.js';
import { plural } from '../../common/values/text.js';

/** A number to be encoded is split after this many digits, so that both halves are small integers. */
const LOW_DIGITS = 8;
/** This many digits fit in 32 bits, where V8 need not watch for overflow. */
const WORD_DIGITS = 9;

/** A field that stores a number digit by digit. */
export interface DecimalCodec extends FieldCodec<bigint> {
  /** Expressions for the stored digits, the highest first, and for whether the sign is minus. `isValid` must hold. */
  parts?(site: FieldRef): DecimalParts;
}

export interface DecimalParts {
  readonly digits: readonly string[];
  readonly negative: string;
}

export const LEADING_BLANKS: FieldIssue = {
  severity: 'warning',
  code: 'leading-blanks',
  message: 'the blanks before the digits were read as zeros',
};

/** What a finding calls the number that it expected. */
export function describeNumber({ kind, signed, picture }: Storage): string {
  if (kind === 'identifier') return 'digits';
  return `${signed ? 'a signed' : 'an unsigned'} ${picture.scale > 0 ? 'amount' : 'number'}`;
}

export function decimalValue(digits: string, negative: boolean, { picture }: Storage): bigint {
  const magnitude = BigInt(digits + '0'.repeat(picture.impliedZeros));
  return negative ? -magnitude : magnitude;
}

/** Returns the reason why the field cannot store a value, or `undefined` if it can. */
export function checkFits(
  value: bigint,
  { signed, picture }: Storage,
  checkDigits = true,
): FieldIssue | undefined {
  const { digits, scale, impliedZeros } = picture;
  if (value < 0n && !signed)
    return fieldError('negative', 'the value is negative, and the field has no sign');
  if (value % 10n ** BigInt(impliedZeros) !== 0n)
    return fieldError('too-precise', `expected a multiple of 1${'0'.repeat(impliedZeros)}`);
  const found = (value < 0n ? -value : value).toString().length;
  const room = digits + impliedZeros;
  if (!checkDigits || found <= room) return undefined;
  if (scale > room)
    return fieldError('too-large', `expected a value below 0.${'0'.repeat(scale - room - 1)}1`);
  const where = scale > 0 ? ' before the decimal point' : '';
  return fieldError(
    'too-large',
    `expected at most ${plural(room - scale, 'digit')}${where}, found ${found - scale}`,
  );
}

/** Builds a `write` that checks the value, and then calls `store` with exactly the digits of the picture. */
export function digitWriter(
  storage: Storage,
  store: (units: Units, at: number, digits: string, negative: boolean) => void,
): FieldCodec['write'] {
  const { digits, impliedZeros } = storage.picture;
  return (units, at, value) => {
    if (value === null) return undefined;
    if (typeof value !== 'bigint') return wrongType('a number as a bigint', value);
    const issue = checkFits(value, storage);
    if (issue) return issue;
    const magnitude = (value < 0n ? -value : value).toString().padStart(digits + impliedZeros, '0');
    store(units, at, magnitude.slice(0, digits), value < 0n);
    return undefined;
  };
}

/** Builds the expressions for a value from those for its digits and sign. */
export function decimalExpressions(
  { picture }: Storage,
  parts: (site: FieldRef) => DecimalParts,
): Pick<DecimalCodec, 'parts' | 'value' | 'number'> {
  const allParts = (site: FieldRef): DecimalParts => {
    const { digits, negative } = parts(site);
    return { digits: [...digits, ...indexes(picture.impliedZeros).map(() => '0')], negative };
  };
  const number = (site: FieldRef): string => {
    const { digits, negative } = allParts(site);
    return negative === 'false' ? joinDigits(digits) : `((${negative} ? -1 : 1) * ${joinDigits(digits)})`;
  };
  if (picture.digits + picture.impliedZeros <= EXACT_DIGITS)
    return { parts: allParts, number, value: (site) => `${site.code.constant(toBigInt)}(${number(site)})` };
  const value = (site: FieldRef): string => {
    const { digits, negative } = allParts(site);
    return `((${negative} ? -1n : 1n) * (${joinBigDigits(digits)}))`;
  };
  return { parts: allParts, value };
}

const whole = new BigInt64Array([1n]);
const halves = new Int32Array(whole.buffer);
const LOW_HALF = halves.indexOf(1);

/** `BigInt(number)` for a safe integer, without the slow call into V8's runtime. */
function toBigInt(number: number): bigint {
  halves[LOW_HALF] = number;
  halves[1 - LOW_HALF] = Math.floor(number / 2 ** 32);
  return whole[0] as bigint;
}

/** `Number(value)`, likewise without that call. */
function toNumber(value: bigint): number {
  whole[0] = value;
  if (whole[0] !== value) return Number(value);
  return (halves[1 - LOW_HALF] as number) * 2 ** 32 + ((halves[LOW_HALF] as number) >>> 0);
}

export function isNotMinusZero({ digits, negative }: DecimalParts): string {
  return negative === 'false' ? 'true' : `(!${negative} || (${digits.join(' | ')}) !== 0)`;
}

function joinDigits(digits: readonly string[]): string {
  if (digits.length <= WORD_DIGITS)
    return digits.reduce((sum, digit) => `(Math.imul(${sum}, 10) + ${digit} | 0)`);
  return `(${joinDigits(digits.slice(0, -WORD_DIGITS))} * ${10 ** WORD_DIGITS} + ${joinDigits(digits.slice(-WORD_DIGITS))})`;
}

function joinBigDigits(digits: readonly string[]): string {
  const low = `BigInt(${joinDigits(digits.slice(-EXACT_DIGITS))})`;
  if (digits.length <= EXACT_DIGITS) return low;
  return `(${joinBigDigits(digits.slice(0, -EXACT_DIGITS))}) * ${10 ** EXACT_DIGITS}n + ${low}`;
}

/** Builds a `put` expression. `store` returns the assignments that write the digits of a value that fits. */
export function putDecimal(
  { code }: FieldRef,
  { picture, signed }: Storage,
  store: (parts: DecimalParts) => string[],
): string {
  if (picture.impliedZeros > 0) return 'false';
  const bound = 10 ** Math.min(picture.digits, EXACT_DIGITS);
  code.useVariables('number', 'high', 'low');
  const split = `high = Math.abs(number) / ${10 ** LOW_DIGITS} | 0, low = Math.abs(number) - high * ${10 ** LOW_DIGITS} | 0`;
  const digits = indexes(picture.digits)
    .reverse()
    .map((place) => {
      if (place >= EXACT_DIGITS) return '0';
      return `((${place < LOW_DIGITS ? 'low' : 'high'} / ${10 ** (place % LOW_DIGITS)} | 0) % 10)`;
    });
  const fits = `typeof value === 'bigint' && (number = ${code.constant(toNumber)}(value)) < ${bound} && number > ${signed ? -bound : -1}`;
  return `(${fits} && (${split}, ${store({ digits, negative: '(number < 0)' }).join(', ')}, true))`;
}
