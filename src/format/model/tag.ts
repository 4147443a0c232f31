import { formatDate, isRealDay } from '../../common/values/dates.js';

export const TAG_SUFFIX = '.TAG';

export interface Tag {
  readonly count: number;
  /** The sender's wall time. */
  readonly time?: string;
  /** It has its time or its line end, so that no more of the count can be on its way. */
  readonly complete: boolean;
}

export function isTagName(name: string): boolean {
  return name.toUpperCase().endsWith(TAG_SUFFIX);
}

/** The names that a file's TAG may have, the surest first. */
export function tagNamesFor(name: string, isPresent: (name: string) => boolean): string[] {
  const stem = name.replace(/(?<=.)\.[^.]*$/, '');
  // A file that is called just the stem has the first claim on the stem's TAG.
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

/** `undefined` if it is no TAG in any of the forms that are read. */
export function parseTag(bytes: Buffer): Tag | undefined {
  const text = textOf(bytes);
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

/** What a TAG can hold besides digits, as every EBCDIC code page has it. */
const EBCDIC: ReadonlyMap<number, string> = new Map(
  [...Buffer.from('0005150d253f404b4e4f5e60616a6b6d7ae3e9', 'hex')].map((byte, index) => [
    byte,
    '\0\t\n\r\n\x1a .+|;-/|,_:TZ'.charAt(index),
  ]),
);
const EBCDIC_ZERO = 0xf0;

function textOf(bytes: Buffer): string {
  const isEbcdicDigit = (byte: number): boolean => byte >= EBCDIC_ZERO && byte <= EBCDIC_ZERO + 9;
  if (!bytes.some(isEbcdicDigit)) return bytes.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8');
  return Array.from(bytes, (byte) =>
    isEbcdicDigit(byte) ? byte - EBCDIC_ZERO : (EBCDIC.get(byte) ?? '?'),
  ).join('');
}
