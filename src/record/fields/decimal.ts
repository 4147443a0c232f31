import type { Storage } from '../layout/storage.js';
import type { Units } from '../../common/encoding/charset.js';
import { fault, indexes, wrongType, type Fault, type FieldCodec, type Site } from './field.js';
import { plural } from '../../common/values/text.js';

/** A JavaScript number holds this many digits exactly. */
export const EXACT_DIGITS = 15;
const LOW_DIGITS = 8;
const WORD_DIGITS = 9;

/** A field that stores a number digit by digit. */
export interface DecimalCodec extends FieldCodec<bigint> {
  /** Expressions for the stored digits, the highest first, and for whether the sign is minus, where `sound` holds. */
  parts?(site: Site): DecimalParts;
}

export interface DecimalParts {
  readonly digits: readonly string[];
  readonly negative: string;
}

export const LEADING_BLANKS: Fault = {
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

/** Why a value cannot be stored, if it cannot. */
export function misfit(value: bigint, { signed, picture }: Storage, checkDigits = true): Fault | undefined {
  const { digits, scale, impliedZeros } = picture;
  if (value < 0n && !signed) return fault('negative', 'the value is negative, and the field has no sign');
  if (value % 10n ** BigInt(impliedZeros) !== 0n)
    return fault('too-precise', `expected a multiple of 1${'0'.repeat(impliedZeros)}`);
  const found = (value < 0n ? -value : value).toString().length;
  const room = digits + impliedZeros;
  if (!checkDigits || found <= room) return undefined;
  if (scale > room) return fault('too-large', `expected a value below 0.${'0'.repeat(scale - room - 1)}1`);
  const where = scale > 0 ? ' before the decimal point' : '';
  return fault(
    'too-large',
    `expected at most ${plural(room - scale, 'digit')}${where}, found ${found - scale}`,
  );
}

/** Makes a `write` out of a function that is handed exactly the digits to store. */
export function digitWriter(
  storage: Storage,
  store: (units: Units, at: number, digits: string, negative: boolean) => void,
): FieldCodec['write'] {
  const { digits, impliedZeros } = storage.picture;
  return (units, at, value) => {
    if (value === null) return undefined;
    if (typeof value !== 'bigint') return wrongType('a number as a bigint', value);
    const refusal = misfit(value, storage);
    if (refusal) return refusal;
    const magnitude = (value < 0n ? -value : value).toString().padStart(digits + impliedZeros, '0');
    store(units, at, magnitude.slice(0, digits), value < 0n);
    return undefined;
  };
}

/** The expressions for a value, made from those for its digits. */
export function decimalExpressions(
  { picture }: Storage,
  parts: (site: Site) => DecimalParts,
): Pick<DecimalCodec, 'parts' | 'value' | 'number'> {
  const allParts = (site: Site): DecimalParts => {
    const { digits, negative } = parts(site);
    return { digits: [...digits, ...indexes(picture.impliedZeros).map(() => '0')], negative };
  };
  const number = (site: Site): string => {
    const { digits, negative } = allParts(site);
    return negative === 'false' ? sumOf(digits) : `((${negative} ? -1 : 1) * ${sumOf(digits)})`;
  };
  if (picture.digits + picture.impliedZeros <= EXACT_DIGITS)
    return { parts: allParts, number, value: (site) => `${site.source.constant(bigintOf)}(${number(site)})` };
  const value = (site: Site): string => {
    const { digits, negative } = allParts(site);
    return `((${negative} ? -1n : 1n) * (${bigSumOf(digits)}))`;
  };
  return { parts: allParts, value };
}

const whole = new BigInt64Array([1n]);
const halves = new Int32Array(whole.buffer);
const LOW_HALF = halves.indexOf(1);

/** What `BigInt` gives for a safe integer, without its call out of compiled code. */
function bigintOf(number: number): bigint {
  halves[LOW_HALF] = number;
  halves[1 - LOW_HALF] = Math.floor(number / 2 ** 32);
  return whole[0] as bigint;
}

/** What `Number` gives, likewise. */
function numberOf(value: bigint): number {
  whole[0] = value;
  if (whole[0] !== value) return Number(value);
  return (halves[1 - LOW_HALF] as number) * 2 ** 32 + ((halves[LOW_HALF] as number) >>> 0);
}

export function isNotMinusZero({ digits, negative }: DecimalParts): string {
  return negative === 'false' ? 'true' : `(!${negative} || (${digits.join(' | ')}) !== 0)`;
}

function sumOf(digits: readonly string[]): string {
  // Nine digits fit a machine word, in which V8 need not watch for overflow.
  if (digits.length <= WORD_DIGITS)
    return digits.reduce((sum, digit) => `(Math.imul(${sum}, 10) + ${digit} | 0)`);
  return `(${sumOf(digits.slice(0, -WORD_DIGITS))} * ${10 ** WORD_DIGITS} + ${sumOf(digits.slice(-WORD_DIGITS))})`;
}

function bigSumOf(digits: readonly string[]): string {
  const low = `BigInt(${sumOf(digits.slice(-EXACT_DIGITS))})`;
  if (digits.length <= EXACT_DIGITS) return low;
  return `(${bigSumOf(digits.slice(0, -EXACT_DIGITS))}) * ${10 ** EXACT_DIGITS}n + ${low}`;
}

/** A `put` expression, from assignments that store the digits of a value that fits. */
export function putDecimal(
  { source }: Site,
  { picture, signed }: Storage,
  store: (parts: DecimalParts) => string[],
): string {
  if (picture.impliedZeros > 0) return 'false';
  const bound = 10 ** Math.min(picture.digits, EXACT_DIGITS);
  // Two halves keep the arithmetic on small integers.
  const split = `high = Math.abs(n) / ${10 ** LOW_DIGITS} | 0, low = Math.abs(n) - high * ${10 ** LOW_DIGITS} | 0`;
  const digits = indexes(picture.digits)
    .reverse()
    .map((place) => {
      if (place >= EXACT_DIGITS) return '0';
      return `((${place < LOW_DIGITS ? 'low' : 'high'} / ${10 ** (place % LOW_DIGITS)} | 0) % 10)`;
    });
  const fits = `typeof v === 'bigint' && (n = ${source.constant(numberOf)}(v)) < ${bound} && n > ${signed ? -bound : -1}`;
  return `(${fits} && (${split}, ${store({ digits, negative: '(n < 0)' }).join(', ')}, true))`;
}
