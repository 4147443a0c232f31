import { isAscii, isUtf8 } from 'node:buffer';
import type { Encoding } from '../../../common/encoding/encodings.js';
import type { InputBytes } from '../../framing/window.js';
import { getCharset } from '../../../common/encoding/charset.js';

const CHUNK = 1024 * 1024;
const COMMON = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 ';
const PUNCTUATION = '.<(+|&!$*);-/,%_>?:#@\'="';
const LINE_FEED = 0x0a;

/** Detects UTF-16 without a byte-order mark, in which almost every second byte is zero. */
export function unmarkedUtf16(head: Buffer): Encoding | undefined {
  const pairs = head.length >> 1;
  let littleEndian = 0;
  let bigEndian = 0;
  for (let at = 0; at < 2 * pairs; at += 2) {
    if (head[at] !== 0 && head[at + 1] === 0) littleEndian++;
    if (head[at] === 0 && head[at + 1] !== 0) bigEndian++;
  }
  if (pairs < 2) return undefined;
  if (littleEndian > 0.9 * pairs) return 'utf16le';
  return bigEndian > 0.9 * pairs ? 'utf16be' : undefined;
}

/** A score that is positive if more of the bytes are letters, digits and blanks in EBCDIC than in ASCII, and negative if fewer. */
export function ebcdicLead(text: Uint8Array): number {
  const weights = new Int8Array(256);
  const ebcdic = getCharset('cp037');
  for (const character of COMMON) {
    weights[ebcdic.unit(character)] = 2;
    weights[character.charCodeAt(0)] = -2;
  }
  // EBCDIC's punctuation falls on some of ASCII's letters, so those count for less.
  for (const character of PUNCTUATION) {
    const byte = ebcdic.unit(character);
    if (weights[byte] === -2) weights[byte] = -1;
  }
  weights[LINE_FEED] = -2;
  let lead = 0;
  for (let at = 0; at < text.length; at++) lead += weights[text[at] ?? 0] ?? 0;
  return lead;
}

/** Whether a file's first bytes are EBCDIC text. */
export function seemsEbcdic(head: Buffer): boolean {
  return ebcdicLead(head) > 0 && certainFamily(head) !== 'ASCII' && !isAccentedUtf8(head);
}

/** The accents of UTF-8 look like EBCDIC letters. ASCII blanks, digits or line feeds beside them show that it is UTF-8. */
export function isAccentedUtf8(head: Buffer): boolean {
  const whole = isUtf8(head) ? head : head.subarray(0, lastCharacterStart(head));
  return !isAscii(whole) && isUtf8(whole) && /[ \d\n]/.test(whole.toString('latin1'));
}

/** Says ASCII or EBCDIC only if the text has many of that family's blanks and digits, and hardly any of the other's. */
export function certainFamily(text: Uint8Array): 'ASCII' | 'EBCDIC' | undefined {
  let ascii = 0;
  let ebcdic = 0;
  for (let at = 0; at < text.length; at++) {
    const byte = text[at] as number;
    if (byte === 0x20 || (byte ^ 0x30) < 10) ascii++;
    if (byte === 0x40 || (byte ^ 0xf0) < 10) ebcdic++;
  }
  if (Math.max(ascii, ebcdic) < Math.max(8, text.length / 4) || Math.min(ascii, ebcdic) > text.length / 50)
    return undefined;
  return ascii > ebcdic ? 'ASCII' : 'EBCDIC';
}

/** Chooses among ASCII, UTF-8 and Windows-1252. */
export function asciiFamilyMember(input: InputBytes): Encoding {
  return (input.preScan.asciiFamilyMember ??= scanForAccents(input));
}

/** Reads the whole file, since its only accent may be in its last record. */
function scanForAccents(input: InputBytes): Encoding {
  const chunk = Buffer.allocUnsafe(Math.min(CHUNK, input.size));
  let encoding: Encoding = 'ascii';
  for (let position = 0; position < input.size;) {
    let bytes = chunk.subarray(0, Math.min(chunk.length, input.size - position));
    input.readInto(bytes, 0, bytes.length, position);
    if (!isAscii(bytes)) {
      if (position + bytes.length < input.size) bytes = bytes.subarray(0, lastCharacterStart(bytes));
      if (!isUtf8(bytes)) return 'windows-1252';
      encoding = 'utf8';
    }
    position += bytes.length;
  }
  return encoding;
}

/** The last index at which UTF-8 can be cut without cutting a character. */
export function lastCharacterStart(bytes: Buffer): number {
  let at = bytes.length - 1;
  while (at > bytes.length - 4 && (bytes[at] ?? 0) >> 6 === 2) at--;
  return at;
}
