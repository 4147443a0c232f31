/** A TAG file stands beside a data file. It says that the file is complete, and how many records it has. */
import { decodeEbcdic } from '../../common/encoding/code-pages.js';
import { byteOrderMark } from '../../common/encoding/unicode.js';
import { formatDate, isRealDay } from '../../common/values/dates.js';

export const TAG_SUFFIX = '.TAG';

export interface Tag {
  readonly count: number;
  /** The sender's wall time. */
  readonly time?: string;
  /** A time or a line end follows the count, so the count cannot be one that is still being written. */
  readonly complete: boolean;
}

export function isTagName(name: string): boolean {
  return name.toUpperCase().endsWith(TAG_SUFFIX);
}

/** The names that a file's TAG may have, in the order in which to look for them. */
export function tagNamesFor(name: string, isPresent: (name: string) => boolean): string[] {
  const stem = name.replace(/(?<=.)\.[^.]*$/, '');
  // `A.TAG` can be the TAG of `A.TXT`, unless there is a file `A`.
  const bases = isPresent(stem) ? [name] : [name, stem];
  return bases.flatMap((base) => [base + TAG_SUFFIX, base + TAG_SUFFIX.toLowerCase()]);
}

export function formatTag(count: number, time: string): string {
  return `${String(count).padStart(9, '0')}${formatDate(time, 'yyyyMMddHHmmss')}\r\n`;
}

const COUNT_ALONE = /^\d{1,9}$/;
const COUNT_AND_TIME = new RegExp(
  String.raw`^(\d{1,15}?)[\s,;|:/_-]*` +
    String.raw`((?:19|2\d)\d\d)-?(\d\d)-?(\d\d)[T\s,;|_-]*` +
    String.raw`([01]\d|2[0-3])(?:([0-5]\d)([0-5]\d)|[:.]([0-5]\d)(?:[:.]([0-5]\d))?)` +
    String.raw`(?:\.\d+)?(?: ?Z| ?[+-]\d\d(?::?\d\d)?)?[,;|]?$`,
);

/** Returns `undefined` unless the bytes are a count, alone or followed by a time. */
export function parseTag(bytes: Buffer): Tag | undefined {
  const text = decodeTag(bytes);
  // Blanks, low values and a DOS end mark are padding.
  const line = text.replaceAll('\0', ' ').replaceAll('\x1a', ' ').trim();
  if (COUNT_ALONE.test(line)) return { count: Number(line), complete: /\d\s/.test(text) };
  const [, count, year, month, dayOfMonth, hour, ...rest] = COUNT_AND_TIME.exec(line) ?? [];
  const [minute, second = '00'] = rest.filter(Boolean);
  const day = `${year}-${month}-${dayOfMonth}`;
  return isRealDay(day)
    ? { count: Number(count), time: `${day}T${hour}:${minute}:${second}`, complete: true }
    : undefined;
}

/** A TAG holds little but digits, which are F0 to F9 in every EBCDIC code page and never those bytes in ASCII. */
function decodeTag(bytes: Buffer): string {
  // Byte 6A is the vertical bar on many mainframes, though cp037 has it as a broken bar.
  if (bytes.some((byte) => byte >= 0xf0 && byte <= 0xf9))
    return decodeEbcdic(bytes, 'cp037').replaceAll('¦', '|');
  return bytes.toString(byteOrderMark(bytes)?.encoding === 'utf16le' ? 'utf16le' : 'utf8');
}
