import type { Encoding } from './encodings.js';
import { getCharset, type Units } from './charset.js';
import { NO_CHARACTER } from './code-pages.js';

const BYTE_ORDER_MARKS: Partial<Record<Encoding, Buffer>> = {
  utf8: Buffer.of(0xef, 0xbb, 0xbf),
  utf16le: Buffer.of(0xff, 0xfe),
  utf16be: Buffer.of(0xfe, 0xff),
};

/** UTF-8 forbids a longer sequence than a code point needs. */
const LOWEST_CODE_POINT_BY_LENGTH = [0, 0, 0x80, 0x800, 0x10000];

/** The encoding whose byte-order mark a file begins with, and that mark's length. */
export function byteOrderMark(head: Buffer): { encoding: Encoding; length: number } | undefined {
  for (const [encoding, mark] of Object.entries(BYTE_ORDER_MARKS))
    if (mark.equals(head.subarray(0, mark.length)))
      return { encoding: encoding as Encoding, length: mark.length };
  return undefined;
}

/** The byte-order mark to write. As with iconv, there is one only if the encoding's name leaves the order open. */
export function markWrittenFor(name: string): Buffer {
  return /^utf[-_ ]?16$/i.test(name) ? unicodeBytes('\ufeff', 'utf16le') : Buffer.alloc(0);
}

/** The fewest bytes that a character takes. */
export function unitBytes(encoding: Encoding): number {
  return encoding === 'utf16le' || encoding === 'utf16be' ? 2 : 1;
}

/** Decodes UTF-8 or UTF-16 into code points, so that each column of a record is one element. */
export class Widener {
  /** The offset of the first byte that the last call did not decode. */
  stoppedAt = 0;
  /** The last call met no malformed sequence. */
  wellFormed = true;

  constructor(private readonly encoding: Encoding) {}

  /** Fills `into` from `at` until the bytes end or `limit` is reached, and returns the end of what it filled. */
  widen(bytes: Buffer, start: number, end: number, into: Units, at: number, limit: number): number {
    const isUtf8 = this.encoding === 'utf8';
    this.wellFormed = true;
    while (start < end && at < limit) {
      const byte = bytes[start] ?? 0;
      if (isUtf8 && byte < 0x80) {
        into[at++] = byte;
        start++;
        continue;
      }
      const codePoint = isUtf8 ? this.utf8At(bytes, start, end) : this.utf16At(bytes, start, end);
      if (codePoint === NO_CHARACTER) this.wellFormed = false;
      into[at++] = codePoint;
      start = this.stoppedAt;
    }
    this.stoppedAt = start;
    return at;
  }

  private utf8At(bytes: Buffer, start: number, end: number): number {
    const lead = bytes[start] ?? 0;
    // The lead byte has as many high bits set as the sequence has bytes.
    const length = Math.clz32(~lead << 24);
    this.stoppedAt = start + 1;
    if (lead < 0xc2 || lead > 0xf4 || start + length > end) return NO_CHARACTER;
    let codePoint = lead & (0x7f >> length);
    for (let index = 1; index < length; index++) {
      const byte = bytes[start + index] ?? 0;
      if (byte >> 6 !== 2) return NO_CHARACTER;
      codePoint = (codePoint << 6) | (byte & 0x3f);
    }
    const isOverlong = codePoint < (LOWEST_CODE_POINT_BY_LENGTH[length] as number);
    if (isOverlong || isSurrogate(codePoint) || codePoint > 0x10ffff) return NO_CHARACTER;
    this.stoppedAt = start + length;
    return codePoint;
  }

  private utf16At(bytes: Buffer, start: number, end: number): number {
    this.stoppedAt = Math.min(start + 2, end);
    if (start + 2 > end) return NO_CHARACTER;
    const high = this.codeUnit(bytes, start);
    if (!isSurrogate(high)) return high;
    const low = start + 4 <= end ? this.codeUnit(bytes, start + 2) : 0;
    if (high >= 0xdc00 || low >> 10 !== 0xdc00 >> 10) return NO_CHARACTER;
    this.stoppedAt = start + 4;
    return 0x10000 + ((high & 0x3ff) << 10) + (low & 0x3ff);
  }

  private codeUnit(bytes: Buffer, at: number): number {
    return this.encoding === 'utf16le' ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
  }
}

function isSurrogate(codePoint: number): boolean {
  return codePoint >> 11 === 0xd800 >> 11;
}

/** The bytes of some text, or `undefined` if the encoding lacks one of its characters. */
export function encodeText(text: string, encoding: Encoding): Buffer | undefined {
  const charset = getCharset(encoding);
  if (charset.wide) return unicodeBytes(text, encoding);
  const bytes = Buffer.allocUnsafe(text.length);
  for (let index = 0; index < text.length; index++) {
    const byte = charset.latin1Units[text.charCodeAt(index)] ?? charset.unit(text.charAt(index));
    if (byte < 0) return undefined;
    bytes[index] = byte;
  }
  return bytes;
}

export function unicodeBytes(text: string, encoding: Encoding): Buffer {
  if (encoding === 'utf8') return Buffer.from(text, 'utf8');
  const bytes = Buffer.from(text, 'utf16le');
  return encoding === 'utf16be' ? bytes.swap16() : bytes;
}
