import type { FieldSlot } from '../layout/structure.js';
import { NEVER_BLANK } from './binary.js';
import { unreadable, fieldError, wrongType, type FieldCodec } from './field.js';

/** A floating-point format, over big-endian bytes. */
interface FloatCoding {
  decode(bytes: Buffer): number;
  /** Rounds to the nearest value of the format. A value beyond its range is stored as zero or as an infinity. */
  encode(value: number, bytes: Buffer): void;
}

const IEEE: FloatCoding = {
  decode: (bytes) => (bytes.length === 4 ? bytes.readFloatBE() : bytes.readDoubleBE()),
  encode: (value, bytes) => (bytes.length === 4 ? bytes.writeFloatBE(value) : bytes.writeDoubleBE(value)),
};

const EXPONENT_BIAS = 64;

/** A sign, seven bits for a power of 16, and a fraction. */
const IBM: FloatCoding = {
  decode(bytes) {
    const first = bytes.readUInt8();
    const fraction = Number(BigInt(`0x${bytes.toString('hex', 1)}`)) / 256 ** (bytes.length - 1);
    return fraction === 0 ? 0 : (first & 0x80 ? -1 : 1) * fraction * 16 ** ((first & 0x7f) - EXPONENT_BIAS);
  },
  encode(value, bytes) {
    bytes.fill(0);
    const whole = 256 ** (bytes.length - 1);
    for (let exponent = 0; exponent <= 0x7f; exponent++) {
      const fraction = Math.round((Math.abs(value) / 16 ** (exponent - EXPONENT_BIAS)) * whole);
      if (fraction >= whole) continue;
      bytes.writeUInt8(exponent | (value < 0 ? 0x80 : 0));
      bytes.write(
        BigInt(fraction)
          .toString(16)
          .padStart(2 * bytes.length - 2, '0'),
        1,
        'hex',
      );
      return;
    }
  },
};

/** COMP-1 and COMP-2. */
export function floatCodec({ item, storage: { length } }: FieldSlot): FieldCodec<number> {
  const coding = item.floatFormat === 'ieee' ? IEEE : IBM;
  const bytes = Buffer.alloc(length);
  const reorder = (): void => {
    if (item.littleEndian && coding === IEEE) bytes.reverse();
  };
  /** Leaves the value in `bytes`, and returns what it has become there. */
  const rounded = (value: number): number => {
    coding.encode(value, bytes);
    return coding.decode(bytes);
  };

  /** The fewest digits that are stored as the same bytes, so that 0.1 does not read as 0.10000000149. */
  const shortest = (exact: number): number => {
    for (let precision = 1; precision <= 9; precision++) {
      const candidate = Number(exact.toPrecision(precision));
      if (rounded(candidate) === exact) return candidate;
    }
    return exact;
  };

  return {
    read(units, at) {
      bytes.set(units.subarray(at, at + length));
      reorder();
      const exact = coding.decode(bytes);
      if (!Number.isFinite(exact))
        return unreadable('bad-number', 'expected a floating-point number, found an infinity or NaN');
      return { value: length === 4 ? shortest(exact) : exact };
    },

    write(units, at, value) {
      if (value === null) return NEVER_BLANK;
      if (typeof value !== 'number') return wrongType('a floating-point number', value);
      const stored = Number.isFinite(value) ? rounded(value) : NaN;
      if (!Number.isFinite(stored) || (stored === 0 && value !== 0))
        return fieldError(
          'too-large',
          `the value is outside the range of a ${length}-byte floating-point number`,
        );
      reorder();
      units.set(bytes, at);
      return undefined;
    },
  };
}
