import type { FieldSlot } from '../layout/structure.js';
import type { Charset, Units } from '../../common/encoding/charset.js';
import { describeCharacter, fieldError, wrongType, type FieldCodec } from './field.js';
import { plural } from '../../common/values/text.js';

/** A number such as an SSN or a ZIP code, whose value is its digits as text, with their leading zeros. */
export function identifierCodec(
  slot: FieldSlot,
  charset: Charset,
  numeric: FieldCodec<bigint>,
): FieldCodec<string> {
  const { form, picture, length } = slot.storage;
  const width = picture.digits + picture.impliedZeros;
  // Zeros put before a short SSN would make it someone else's.
  const fewest = slot.item.rules?.some((rule) => 'ssn' in rule) ? width : 1;

  const slowPath: FieldCodec<string> = {
    read(units, at) {
      const { value, issue } = numeric.read(units, at);
      if (value === null) return { value: issue ? null : '', issue };
      return { value: value.toString().padStart(width, '0'), issue };
    },

    write(units, at, value) {
      if (value === null || typeof value === 'bigint') return numeric.write(units, at, value);
      if (typeof value !== 'string') return wrongType('digits as text', value);
      if (/^ *$/.test(value)) return numeric.write(units, at, null);
      const stray = /\D/u.exec(value)?.[0];
      if (stray) return fieldError('bad-number', `expected digits, found ${describeCharacter(stray)}`);
      if (value.length > width || value.length < fewest)
        return fieldError(
          value.length > width ? 'too-long' : 'too-short',
          `expected ${plural(width, 'digit')}, found ${value.length}`,
        );
      return numeric.write(units, at, BigInt(value));
    },
  };
  if (form !== 'zoned' || length !== width || picture.category !== 'numeric' || slot.item.blankWhenZero)
    return slowPath;
  return {
    ...slowPath,
    isValid: numeric.isValid,
    isCanonical: numeric.isCanonical,
    hasOneSpelling: numeric.hasOneSpelling,
    number: numeric.number,
    value: ({ code, offset }) =>
      `${code.constant(charset.text)}(units, base+${offset}, base+${offset + length})`,
    put: ({ code, offset }) =>
      `(typeof value === 'string' && value.length === ${length} && ${code.constant(putDigits)}(units, base+${offset}, value, ${charset.zero}))`,
  };
}

function putDigits(units: Units, at: number, text: string, zero: number): boolean {
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) ^ 0x30;
    if (digit > 9) return false;
    units[at + index] = zero + digit;
  }
  return true;
}
