import type { FieldSlot } from '../layout/structure.js';
import { EXACT_DIGITS } from '../../common/values/money.js';
import { checkFits } from './decimal.js';
import { indexes, unitAt, type FieldRef } from '../codec/codegen.js';
import { unreadable, fieldError, wrongType, type FieldIssue, type FieldCodec } from './field.js';

export const NEVER_BLANK: FieldIssue = fieldError(
  'required',
  'expected a value, since a binary field cannot be blank',
);

/** COMP and COMP-5: a whole number in two's complement. Only COMP-5 may hold more digits than its picture. */
export function binaryCodec({ item, storage }: FieldSlot): FieldCodec<bigint> {
  const { length, signed, picture } = storage;
  const bits = 8 * length;
  const native = item.usage === 'native-binary';
  const factor = 10n ** BigInt(picture.impliedZeros);
  /** The index of each byte, the highest first. */
  const order = item.littleEndian ? indexes(length).reverse() : indexes(length);
  const wrap = (stored: bigint): bigint =>
    signed ? BigInt.asIntN(bits, stored) : BigInt.asUintN(bits, stored);

  const read: FieldCodec<bigint>['read'] = (units, at) => {
    const value =
      wrap(order.reduce((sum, index) => (sum << 8n) | BigInt(units[at + index] ?? 0), 0n)) * factor;
    if (native || !checkFits(value, storage)) return { value };
    const found =
      !signed && (units[at + (order[0] ?? 0)] ?? 0) >= 0x80 ? 'a negative or larger one' : 'a larger one';
    return unreadable(
      'bad-number',
      `expected a binary number within the picture ${item.picture}, found ${found}`,
    );
  };

  const write: FieldCodec['write'] = (units, at, value) => {
    if (value === null) return NEVER_BLANK;
    if (typeof value !== 'bigint') return wrongType('a number as a bigint', value);
    const stored = value / factor;
    const issue = checkFits(value, storage, !native);
    if (issue) return issue;
    if (wrap(stored) !== stored) return fieldError('too-large', `the value does not fit in ${length} bytes`);
    order.forEach(
      (index, rank) => (units[at + index] = Number((stored >> BigInt(bits - 8 - 8 * rank)) & 0xffn)),
    );
    return undefined;
  };

  if (length > 8 || picture.impliedZeros > 0) return { read, write };

  const bound = 10 ** Math.min(picture.digits, EXACT_DIGITS);
  const word = (site: FieldRef, part: readonly number[], isSigned: boolean): string => {
    const shifted = part.map((index, rank) => `${unitAt(site, index)} << ${24 - 8 * rank}`).join(' | ');
    return `((${shifted}) ${isSigned ? '>>' : '>>>'} ${32 - 8 * part.length})`;
  };
  const number = (site: FieldRef): string => {
    const high = word(site, order.slice(0, 4), signed);
    return length <= 4 ? high : `(${high} * ${2 ** 32} + ${word(site, order.slice(4), false)})`;
  };
  const put = (site: FieldRef): string => {
    site.code.useVariables('number', 'high');
    const bytes = order.map((index, rank) => {
      const shift = bits - 8 - 8 * rank;
      return `${unitAt(site, index)} = ${shift < 32 ? 'number' : 'high'} >> ${shift % 32} & 255`;
    });
    const fits = `typeof value === 'bigint' && (number = Number(value)) < ${bound} && number > ${signed ? -bound : -1}`;
    return `(${fits} && (high = Math.floor(number / ${2 ** 32}), ${bytes.join(', ')}, true))`;
  };
  return {
    read,
    write,
    number,
    put,
    isValid: (site) => `(Math.abs(${number(site)}) < ${bound})`,
    value: (site) => `BigInt(${number(site)})`,
  };
}
