import type { FieldSlot } from '../layout/structure.js';
import { isAll, type Units } from '../../common/encoding/charset.js';
import {
  decimalExpressions,
  decimalValue,
  digitWriter,
  isNotMinusZero,
  putDecimal,
  type DecimalCodec,
  type DecimalParts,
} from './decimal.js';
import { allOf, indexes, unitAt, type FieldRef } from '../codec/codegen.js';
import { unreadable, type FieldIssue } from './field.js';

const PLUS = 0xc;
const MINUS = 0xd;
const UNSIGNED = 0xf;
/** A mainframe never writes these signs, but reads them. */
const ALTERNATE_SIGNS: Readonly<Record<number, number>> = { 0xa: PLUS, 0xb: MINUS, 0xe: PLUS };
/** Recoding leaves packed fields alone, so a blank one may hold either family's blanks. */
const BLANKS = [0x40, 0x20];

/** Programs often move a signed field's bytes into an unsigned one, and the value is not in doubt. */
const NEEDLESS_PLUS: FieldIssue = {
  severity: 'warning',
  code: 'needless-sign',
  message: 'the packed number has a plus sign, though its picture is unsigned',
};

const byteTable = (allows: (high: number, low: number) => boolean): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(allows(byte >> 4, byte & 0xf)));
const TWO_DIGITS = byteTable((high, low) => high < 10 && low < 10);
const SIGNED_END = byteTable((high, low) => high < 10 && [PLUS, MINUS, UNSIGNED].includes(low));
const UNSIGNED_END = byteTable((high, low) => high < 10 && low === UNSIGNED);

/** COMP-3: two digits to a byte, and the sign in the last half byte. */
export function packedCodec({ storage }: FieldSlot): DecimalCodec {
  const { length, signed, picture } = storage;
  const last = length - 1;
  /** An even number of digits leaves the first half byte unused. */
  const spare = 2 * length - 1 - picture.digits;
  const positiveSign = signed ? PLUS : UNSIGNED;
  const lastByteTable = signed ? SIGNED_END : UNSIGNED_END;

  const read: DecimalCodec['read'] = (units, at) => {
    if (BLANKS.some((blank) => isAll(units, at, at + length, blank))) return { value: null };
    const bad = (found: string, index?: number) =>
      unreadable('bad-number', `expected a packed number, found ${found}`, index);
    if (isAll(units, at, at + length, 0)) return bad('low-values');
    const nibbles = splitNibbles(units, at, length);
    const stored = nibbles.pop() ?? 0;
    const sign = ALTERNATE_SIGNS[stored] ?? stored;
    const stray = nibbles.findIndex((nibble) => nibble > 9);
    if (stray >= 0) return bad('a half byte that is no digit', stray >> 1);
    if (!SIGNED_END[sign]) return bad('a half byte that is no sign', last);
    if (!signed && sign === MINUS) return bad('a minus sign, which the picture does not allow,', last);
    if (spare && nibbles[0] !== 0) return bad(`more than the ${picture.digits} digits of the picture`, 0);
    const value = decimalValue(nibbles.join(''), sign === MINUS, storage);
    return { value, issue: !signed && sign === PLUS ? NEEDLESS_PLUS : undefined };
  };

  const write = digitWriter(storage, (units, at, digits, negative) => {
    units.set(
      Buffer.from('0'.repeat(spare) + digits + (negative ? MINUS : positiveSign).toString(16), 'hex'),
      at,
    );
  });

  const isValid = (site: FieldRef): string => {
    const tableFor = (index: number): Uint8Array => (index < last ? TWO_DIGITS : lastByteTable);
    const bytes = indexes(length).map(
      (index) => `${site.code.constant(tableFor(index))}[${unitAt(site, index)}]`,
    );
    return allOf([`(${bytes.join(' & ')}) === 1`, ...(spare ? [`${unitAt(site, 0)} < 16`] : [])]);
  };

  const parts = (site: FieldRef): DecimalParts => ({
    digits: indexes(length)
      .flatMap((index) => [`(${unitAt(site, index)} >> 4)`, `(${unitAt(site, index)} & 15)`])
      .slice(spare, -1),
    negative: signed ? `((${unitAt(site, last)} & 15) === ${MINUS})` : 'false',
  });

  const put = (site: FieldRef): string =>
    putDecimal(site, storage, ({ digits, negative }) => {
      const nibbles = [...(spare ? ['0'] : []), ...digits, `(${negative} ? ${MINUS} : ${positiveSign})`];
      return indexes(length).map(
        (index) => `${unitAt(site, index)} = ${nibbles[2 * index]} << 4 | ${nibbles[2 * index + 1]}`,
      );
    });

  const isCanonical = (site: FieldRef): string => {
    const sign = `(${unitAt(site, last)} & 15)`;
    return allOf([
      signed ? `(${sign} | 1) === ${MINUS}` : `${sign} === ${UNSIGNED}`,
      isNotMinusZero(parts(site)),
    ]);
  };

  return { read, write, isValid, isCanonical, put, ...decimalExpressions(storage, parts) };
}

function splitNibbles(units: Units, at: number, length: number): number[] {
  return Array.from(units.subarray(at, at + length)).flatMap((byte) => [byte >> 4, byte & 0xf]);
}
