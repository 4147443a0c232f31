import { isAscii } from 'node:buffer';
import type { Encoding } from '../encodings.js';
import { charsetOf, type Charset, type Units } from '../text/charset.js';
import { NO_CHARACTER } from '../text/code-pages.js';
import { Widener } from '../text/unicode.js';

/** The most bytes that one byte of input, or one character, can become. */
export const EXPANSION = 4;
const MISSING = 0x10000;
const [LF, NEL] = [0x0a, 0x85];

/** Why a character could not be translated. */
export type Obstacle = 'malformed' | 'missing';

/** Turns text of one encoding into another, and stops at the first character that it cannot. */
export class Translator {
  /** Set when the last call stopped early, with the index in its input. */
  obstacle: { readonly cause: Obstacle; readonly index: number } | undefined;
  private readonly from: Charset;
  private readonly to: Charset;
  /** The code point of each byte, where the input is a code page. */
  private readonly codePoints: Uint32Array;
  /** The byte of each code point, or -1, where the output is a code page. */
  private readonly bytes: Int16Array;
  private pairs: Uint32Array | undefined;
  private widened = new Uint32Array(0);

  constructor(
    from: Encoding,
    to: Encoding,
    private readonly swapLineEnds = false,
  ) {
    this.from = charsetOf(from);
    this.to = charsetOf(to);
    const source = this.from.wide ? charsetOf('ascii') : this.from;
    const target = this.to.wide ? charsetOf('ascii') : this.to;
    this.codePoints = Uint32Array.from({ length: 256 }, (_, byte) => this.swapped(source.codePoint(byte)));
    this.bytes = new Int16Array(0x10000).fill(-1);
    for (let byte = 0; byte < 256; byte++) this.bytes[target.codePoint(byte)] = byte;
  }

  /**
   * Translates whole characters into the start of `output`, and gives how many bytes they came to. Both must begin on
   * a multiple of four in their memory.
   */
  translateBytes(input: Buffer, output: Buffer): number {
    this.obstacle = undefined;
    const isBytewise = !this.from.encoding.startsWith('utf16') && !this.to.encoding.startsWith('utf16');
    if (isBytewise && (!this.from.wide || isAscii(input)) && this.byteForByte(input, output))
      return input.length;
    if (!this.from.wide) return this.translateUnits(input, 0, input.length, output, 0);

    if (this.widened.length < input.length) this.widened = new Uint32Array(input.length);
    const widener = new Widener(this.from.encoding);
    const count = widener.widen(input, 0, input.length, this.widened, 0, input.length);
    const length = this.translateUnits(this.widened, 0, count, output, 0);
    const stopped = this.obstacle as Translator['obstacle'];
    if (stopped) {
      widener.widen(input, 0, input.length, this.widened, 0, stopped.index);
      this.obstacle = { ...stopped, index: widener.stoppedAt };
    }
    return length;
  }

  /** Translates into `output` from `at` on, and gives where it stopped there. */
  translateUnits(units: Units, start: number, end: number, output: Buffer, at: number): number {
    const { codePoints, bytes } = this;
    const { wide } = this.from;
    const put = this.to.wide ? PUT[this.to.encoding] : undefined;
    const isUtf8 = this.to.encoding === 'utf8';
    for (let index = start; index < end; index++) {
      const unit = units[index] ?? 0;
      const codePoint = wide ? this.swapped(unit) : (codePoints[unit] ?? 0);
      const byte = codePoint < 0x10000 && (isUtf8 || !put) ? (bytes[codePoint] ?? -1) : -1;
      if (byte >= 0) output[at++] = byte;
      else if (put && codePoint !== NO_CHARACTER) at = put(codePoint, output, at);
      else {
        this.obstacle = { cause: codePoint === NO_CHARACTER ? 'malformed' : 'missing', index };
        break;
      }
    }
    return at;
  }

  private swapped(codePoint: number): number {
    return this.swapLineEnds && (codePoint === LF || codePoint === NEL) ? LF + NEL - codePoint : codePoint;
  }

  /** The quick way, four bytes at a time. It is false if some byte does not become exactly one. */
  private byteForByte(input: Buffer, output: Buffer): boolean {
    const pairs = (this.pairs ??= this.pairTable());
    const count = input.length >> 2;
    let seen = translateWords(
      new Int32Array(input.buffer, input.byteOffset, count),
      new Int32Array(output.buffer, output.byteOffset, count),
      pairs,
    );
    for (let index = 4 * count; index < input.length; index++)
      seen |= output[index] = pairs[(input[index] ?? 0) * 0x101] ?? 0;
    return seen < MISSING;
  }

  private pairTable(): Uint32Array {
    const single = Int16Array.from(this.codePoints, (codePoint) => this.bytes[codePoint] ?? -1);
    const pairs = new Uint32Array(0x10000);
    for (let pair = 0; pair < pairs.length; pair++) {
      const high = single[pair >> 8] ?? -1;
      const low = single[pair & 0xff] ?? -1;
      pairs[pair] = high < 0 || low < 0 ? MISSING : (high << 8) | low;
    }
    return pairs;
  }
}

/** Gives all the table's entries that were used, joined by OR. */
function translateWords(input: Int32Array, output: Int32Array, pairs: Uint32Array): number {
  let seen = 0;
  for (let index = 0; index < input.length; index++) {
    const word = input[index] as number;
    const low = pairs[word & 0xffff] as number;
    const high = pairs[word >>> 16] as number;
    seen |= low | high;
    output[index] = low | (high << 16);
  }
  return seen;
}

type Put = (codePoint: number, output: Buffer, at: number) => number;

function putUtf8(codePoint: number, output: Buffer, at: number): number {
  const following = codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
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

export function describeObstacle(cause: Obstacle, from: Encoding, to: Encoding): string {
  return cause === 'malformed' ? `the bytes are not ${from}` : `the character does not exist in ${to}`;
}
