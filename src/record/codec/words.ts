import { indexes, type Site } from '../fields/field.js';
import type { Charset, Units } from '../text/charset.js';

/* Statements for a printer that move four bytes at a time. A word has its first byte lowest. */

const WORD = 4;
const LONGEST_UNROLLED = 80;
/** No ASCII byte has this bit, so it marks a unit that cannot be printed as it is. */
const MARK = 0x80;
const IN_EACH_BYTE = 0x01010101;

export function wordsOf({ buffer, byteOffset, byteLength }: Units): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}

/** Where words that cover some bytes begin. The last overlaps the one before, so that none reaches beyond them. */
function wordOffsets(length: number): number[] {
  return indexes(Math.ceil(length / WORD)).map((index) => Math.min(WORD * index, length - WORD));
}

export function literalBytes(text: string): string {
  const bytes = Buffer.from(text);
  const stores =
    bytes.length < WORD
      ? Array.from(bytes, (byte, at) => `out[p+${at}] = ${byte};`)
      : wordOffsets(bytes.length).map((at) => `outWords.setInt32(p+${at}, ${bytes.readInt32LE(at)}, true);`);
  return `${stores.join(' ')} p += ${bytes.length};`;
}

/** `ascii` has the byte of each unit that can be printed as it is, and 0 for any other. */
export function suitsWords(length: number, charset: Charset, ascii: Uint8Array): boolean {
  return !charset.wide && length >= WORD && length <= LONGEST_UNROLLED && ascii[charset.blank] === 0x20;
}

/** Prints a field without its trailing blanks. It leaves the length in `n`, and `low` negative if a unit is marked. */
export function copyWords(
  { source, offset }: Site,
  length: number,
  { blank }: Charset,
  ascii: Uint8Array,
): string {
  const pairs = source.constant(pairsOf(ascii));
  const blanks = Math.imul(blank, IN_EACH_BYTE);
  const steps = wordOffsets(length).map(
    (at) => `if ((v = words.getInt32(o+${offset + at}, true)) === ${blanks}) v = ${0x20 * IN_EACH_BYTE};
      else { n = ${at + WORD} - (Math.clz32(v ^ ${blanks}) >> 3); low |= v = ${pairs}[v & 65535] | ${pairs}[v >>> 16] << 16; }
      outWords.setInt32(p+${at}, v, true);`,
  );
  return `n = low = 0; ${steps.join('\n')} p += n; low = low & ${Math.imul(MARK, IN_EACH_BYTE)} ? -1 : 0;`;
}

const pairTables = new WeakMap<Uint8Array, Uint16Array>();

function pairsOf(ascii: Uint8Array): Uint16Array {
  let pairs = pairTables.get(ascii);
  if (pairs) return pairs;
  pairTables.set(ascii, (pairs = new Uint16Array(0x10000)));
  for (let pair = 0; pair < pairs.length; pair++)
    pairs[pair] = (ascii[pair & 0xff] || MARK) | ((ascii[pair >> 8] || MARK) << 8);
  return pairs;
}
