import { isEbcdic, isUnicode, type Encoding } from './encodings.js';
import { codePageTable, NO_CHARACTER } from './code-pages.js';

/** A record as code units, one to a column: the bytes of a code page, or the code points of Unicode text. */
export type Units = Uint8Array | Uint32Array;

/** What the code units of one encoding mean. */
export interface Charset {
  readonly encoding: Encoding;
  readonly ebcdic: boolean;
  /** The units are Unicode code points, not bytes. */
  readonly wide: boolean;
  /** Every unit is a character, so text needs no check. */
  readonly complete: boolean;
  readonly blank: number;
  /** The unit of `0`. The other digits follow it. */
  readonly zero: number;
  /** The unit of each of the first 256 code points, or -1. */
  readonly latin1Units: Int16Array;
  /** The code point of a unit, or `NO_CHARACTER`. */
  codePoint(unit: number): number;
  /** The unit of a character, or -1 if the encoding lacks it. */
  unit(character: string): number;
  /** Decodes a range of units. A unit that is no character becomes U+FFFD. */
  text(units: Units, start: number, end: number): string;
  /** Makes a buffer of units, without clearing it. */
  allocate(length: number): Units;
}

const REPLACEMENT = 0xfffd;
const charsets = new Map<Encoding, Charset>();

export function getCharset(encoding: Encoding): Charset {
  let charset = charsets.get(encoding);
  if (!charset) {
    charset = isUnicode(encoding) ? unicodeCharset(encoding) : pageCharset(encoding, codePageTable(encoding));
    charsets.set(encoding, charset);
  }
  return charset;
}

function pageCharset(encoding: Encoding, codePoints: Uint32Array): Charset {
  const units = new Map(Array.from(codePoints, (codePoint, byte) => [codePoint, byte]));
  const shown = Uint16Array.from(codePoints, (point) => (point === NO_CHARACTER ? REPLACEMENT : point));
  const unit = (character: string): number => units.get(character.codePointAt(0) ?? -1) ?? -1;
  return {
    encoding,
    ebcdic: isEbcdic(encoding),
    wide: false,
    complete: !units.has(NO_CHARACTER),
    blank: unit(' '),
    zero: unit('0'),
    latin1Units: Int16Array.from({ length: 256 }, (_, codePoint) => units.get(codePoint) ?? -1),
    codePoint: (byte) => codePoints[byte] ?? NO_CHARACTER,
    unit,
    text: compileDecoder('fromCharCode', (byte) => `shown[${byte}]`, shown),
    allocate: (length) => Buffer.allocUnsafe(length),
  };
}

function unicodeCharset(encoding: Encoding): Charset {
  return {
    encoding,
    ebcdic: false,
    wide: true,
    complete: false,
    blank: 0x20,
    zero: 0x30,
    latin1Units: Int16Array.from({ length: 256 }, (_, codePoint) => codePoint),
    codePoint: (unit) => unit,
    unit: (character) => (/\p{Surrogate}/u.test(character) ? -1 : (character.codePointAt(0) ?? -1)),
    text: compileDecoder(
      'fromCodePoint',
      (unit) => `shown(${unit})`,
      (unit: number) => (unit === NO_CHARACTER ? REPLACEMENT : unit),
    ),
    allocate: (length) => new Uint32Array(length),
  };
}

const LONGEST_PIECE = 24;

/**
 * Generates a decoder with a case for each length up to `LONGEST_PIECE`, such as
 * `case 2: return String.fromCharCode(shown[b[at+0]], shown[b[at+1]])`. For text as short as a field's, that is much
 * quicker than `Buffer.toString`.
 */
function compileDecoder(method: string, toCode: (unit: string) => string, shown: unknown): Charset['text'] {
  const piece = (length: number): string =>
    `String.${method}(${Array.from({ length }, (_, index) => toCode(`b[at+${index}]`)).join()})`;
  const cases = Array.from({ length: LONGEST_PIECE }, (_, n) => `case ${n + 1}: return ${piece(n + 1)};`);
  const body = `return function decode(b, at, end) {
    switch (end - at) { case 0: return ''; ${cases.join('\n')} }
    let text = '';
    for (; at < end; at += ${LONGEST_PIECE}) text += decode(b, at, Math.min(end, at + ${LONGEST_PIECE}));
    return text;
  }`;
  return (new Function('shown', body) as (shown: unknown) => Charset['text'])(shown);
}

/** Whether every unit of a range is this one. */
export function isAll(units: Units, start: number, end: number, unit: number): boolean {
  for (let at = start; at < end; at++) if (units[at] !== unit) return false;
  return true;
}

/** Where a range ends without its trailing blanks. */
export function trimmedEnd(units: Units, start: number, end: number, blank: number): number {
  while (end > start && units[end - 1] === blank) end--;
  return end;
}

let lastBytes: Uint8Array | undefined;
let lastWords: DataView = new DataView(new ArrayBuffer(0));

/** As `trimmedEnd`, four bytes at a time, for a range of at least that many. */
export function trimmedEndByWords(bytes: Uint8Array, start: number, end: number, blank: number): number {
  // The view is kept between calls, because one chunk of a file holds many records.
  if (bytes !== lastBytes)
    lastWords = new DataView((lastBytes = bytes).buffer, bytes.byteOffset, bytes.length);
  const words = lastWords;
  const blanks = Math.imul(blank, 0x01010101);
  for (let at = end - 4; ; at = Math.max(start, at - 4)) {
    const differing = words.getInt32(at, true) ^ blanks;
    if (differing !== 0) return at + 4 - (Math.clz32(differing) >> 3);
    if (at === start) return start;
  }
}
