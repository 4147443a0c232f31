import type { Encoding } from '../../../common/encoding/encodings.js';
import { getCharset, type Units } from '../../../common/encoding/charset.js';
import { NO_CHARACTER } from '../../../common/encoding/code-pages.js';

/** The most bytes that one byte of input, or one character, can become. */
export const EXPANSION = 4;
const LF = 0x0a;
const NEL = 0x85;

/** A character that cannot be translated. */
export interface Obstacle {
  readonly index: number;
  readonly cause: string;
}

/** Turns text of one encoding into another, and stops at the first character that it cannot. */
export class Translator {
  /** The code point of each of the first 256 code units of the input. A higher code unit is a code point already. */
  private readonly codePoints: Int32Array;
  /** The byte of each code point that the output has as one byte, or -1. */
  private readonly bytes = new Int16Array(0x10000).fill(-1);

  constructor(
    private readonly from: Encoding,
    private readonly to: Encoding,
    swapLineEnds = false,
  ) {
    this.codePoints = Int32Array.from({ length: 256 }, (_, unit) => {
      const codePoint = getCharset(from).codePoint(unit);
      return swapLineEnds && (codePoint === LF || codePoint === NEL) ? LF + NEL - codePoint : codePoint;
    });
    const page = getCharset(to === 'utf8' ? 'ascii' : to);
    if (!page.wide) for (let byte = 0; byte < 256; byte++) this.bytes[page.codePoint(byte)] = byte;
  }

  /** Translates into `output` from `at` on, and returns the index after the last byte written. */
  translate(units: Units, start: number, end: number, output: Buffer, at: number): number | Obstacle {
    const { codePoints, bytes } = this;
    const put = PUT[this.to];
    for (let index = start; index < end; index++) {
      const unit = units[index] as number;
      const codePoint = unit < 256 ? (codePoints[unit] as number) : unit;
      const byte = codePoint < 0x10000 ? (bytes[codePoint] as number) : -1;
      if (byte >= 0) output[at++] = byte;
      else if (codePoint === NO_CHARACTER) return { index, cause: `the bytes are not ${this.from}` };
      else if (put) at = put(codePoint, output, at);
      else return { index, cause: `the character does not exist in ${this.to}` };
    }
    return at;
  }
}

type Put = (codePoint: number, output: Buffer, at: number) => number;

function putUtf8(codePoint: number, output: Buffer, at: number): number {
  const following = 1 + Number(codePoint >= 0x800) + Number(codePoint >= 0x10000);
  output[at++] = (0xff80 >> following) | (codePoint >> (6 * following));
  for (let shift = 6 * following - 6; shift >= 0; shift -= 6)
    output[at++] = 0x80 | ((codePoint >> shift) & 0x3f);
  return at;
}

function utf16Put(highByte: number): Put {
  const put: Put = (codePoint, output, at) => {
    if (codePoint > 0xffff)
      return put(0xdc00 | (codePoint & 0x3ff), output, put(0xd7c0 + (codePoint >> 10), output, at));
    output[at + highByte] = codePoint >> 8;
    output[at + 1 - highByte] = codePoint;
    return at + 2;
  };
  return put;
}

const PUT: Partial<Record<Encoding, Put>> = { utf8: putUtf8, utf16le: utf16Put(1), utf16be: utf16Put(0) };
