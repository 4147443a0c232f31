/**
 * The calendar, and dates in fixed patterns such as `MMddyyyy`.
 *
 * Dates are text: `yyyy-MM-dd` for a day and `yyyy-MM-ddTHH:mm:ss` for a wall time. Such text sorts in order of time
 * and belongs to no zone, which is how the partners' files treat dates too.
 */

export const DAY_MS = 86_400_000;

/** The days of each month in a year that is not a leap year, by the month's number. */
export const COMMON_YEAR = Uint8Array.of(0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31);

function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

function monthLength(year: number, month: number): number {
  return month === 2 && isLeapYear(year) ? 29 : (COMMON_YEAR[month] ?? 0);
}

function zeroFill(number: number, width: number): string {
  return String(number).padStart(width, '0');
}

export function daysInMonth(day: string): number {
  return monthLength(Number(day.slice(0, 4)), Number(day.slice(5, 7)));
}

export function isRealDay(day: string): boolean {
  if (!/^(?!0000)\d{4}-\d\d-\d\d$/.test(day)) return false;
  const dayOfMonth = Number(day.slice(8));
  return dayOfMonth >= 1 && dayOfMonth <= daysInMonth(day);
}

export function addDays(day: string, days: number): string {
  return new Date(Date.parse(day.slice(0, 10)) + days * DAY_MS).toISOString().slice(0, 10);
}

/** The same day of a later or earlier month, or that month's last day if it is too short. */
export function addMonths(day: string, months: number): string {
  const index = Number(day.slice(0, 4)) * 12 + Number(day.slice(5, 7)) - 1 + months;
  const month = `${zeroFill(Math.floor(index / 12), 4)}-${zeroFill((index % 12) + 1, 2)}`;
  return `${month}-${zeroFill(Math.min(Number(day.slice(8, 10)), daysInMonth(month)), 2)}`;
}

export function daysBetween(from: string, to: string): number {
  return (Date.parse(to.slice(0, 10)) - Date.parse(from.slice(0, 10))) / DAY_MS;
}

/** The year that two digits stand for, among the hundred years that begin with `centuryStart`. */
export function expandYear(twoDigits: number, centuryStart: number): number {
  return centuryStart + ((twoDigits - (centuryStart % 100) + 100) % 100);
}

const zoneFormats = new Map<string, Intl.DateTimeFormat>();

/** What the clocks of a zone show at an instant; by default, this machine's zone. */
export function wallTime(instant: Date, timeZone?: string): string {
  // The local zone is done without Intl, which takes longer to start than a small file takes to check.
  if (timeZone === undefined)
    return new Date(instant.getTime() - instant.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
  let format = zoneFormats.get(timeZone);
  if (!format) {
    // Swedish is the locale that writes dates in ISO order.
    format = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
    zoneFormats.set(timeZone, format);
  }
  return format.format(instant).replace(' ', 'T');
}

/** The tokens of a pattern, with the range of each. Anything else in a pattern stands for itself. */
const TOKENS = {
  yyyy: { min: 1, max: 9999 },
  yy: { min: 0, max: 99 },
  MM: { min: 1, max: 12 },
  dd: { min: 1, max: 31 },
  DDD: { min: 1, max: 366 },
  HH: { min: 0, max: 23 },
  mm: { min: 0, max: 59 },
  ss: { min: 0, max: 59 },
};
const TOKEN = new RegExp(Object.keys(TOKENS).join('|'), 'g');
const WALL_TIME_OFFSETS = { yyyy: 0, yy: 2, MM: 5, dd: 8, HH: 11, mm: 14, ss: 17 };

/** Unless a caller states another rule, two-digit years run from 1970 to 2069. */
const USUAL_CENTURY_START = 1970;
/** The year of a pattern that has none. It is a leap year, so that 29 February is a real day. */
const ANY_YEAR = 2000;

type Token = keyof typeof TOKENS;

/** A pattern such as `yyyy-MM-dd`, taken apart. */
export interface DatePattern {
  /** The pattern with a `0` for each digit. */
  readonly shape: string;
  readonly parts: readonly { token: Token; index: number; min: number; max: number }[];
}

const parsedPatterns = new Map<string, DatePattern>();

export function parseDatePattern(pattern: string): DatePattern {
  let parsed = parsedPatterns.get(pattern);
  if (!parsed) {
    const shape = pattern.replace(TOKEN, (token) => '0'.repeat(token.length));
    const parts = Array.from(pattern.matchAll(TOKEN), (match) => {
      const token = match[0] as Token;
      return { token, index: match.index, ...TOKENS[token] };
    });
    parsedPatterns.set(pattern, (parsed = { shape, parts }));
  }
  return parsed;
}

export function isDatePattern(pattern: string): boolean {
  return /[a-z]/i.test(pattern) && !/[a-z]/i.test(pattern.replace(TOKEN, ''));
}

/** Whether text has digits where a pattern's shape has, and the same punctuation. */
export function hasShape(text: string, shape: string): boolean {
  if (text.length !== shape.length) return false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const expected = shape.charCodeAt(at);
    if (isDigit(expected) ? !isDigit(code) : code !== expected) return false;
  }
  return true;
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

type Numbers = Partial<Record<Token, number>>;

/** The number under each token, always with a full year, or `undefined` if the text is no real date or time. */
function readNumbers(text: string, { shape, parts }: DatePattern, centuryStart: number): Numbers | undefined {
  if (!hasShape(text, shape)) return undefined;
  const numbers: Numbers = {};
  for (const { token, index, min, max } of parts) {
    const value = Number(text.slice(index, index + token.length));
    if (value < min || value > max) return undefined;
    numbers[token] = value;
  }
  const { yy, MM = 1, dd = 1, DDD = 1 } = numbers;
  const year = (numbers.yyyy ??= yy === undefined ? ANY_YEAR : expandYear(yy, centuryStart));
  return dd <= monthLength(year, MM) && DDD <= (isLeapYear(year) ? 366 : 365) ? numbers : undefined;
}

export function isRealDate(text: string, pattern: DatePattern, centuryStart: number): boolean {
  return readNumbers(text, pattern, centuryStart) !== undefined;
}

function readWallTime(text: string, pattern: string, centuryStart: number): string | undefined {
  // Digits in the pattern itself, as in `19yyMMdd`, carry meaning that the tokens would lose.
  if (/[1-9]/.test(pattern)) return undefined;
  const numbers = readNumbers(text, parseDatePattern(pattern), centuryStart);
  if (!numbers) return undefined;
  const { yyyy = ANY_YEAR, MM = 1, dd = 1, DDD, HH = 0, mm = 0, ss = 0 } = numbers;
  const year = zeroFill(yyyy, 4);
  const day = DDD ? addDays(`${year}-01-01`, DDD - 1) : `${year}-${zeroFill(MM, 2)}-${zeroFill(dd, 2)}`;
  return `${day}T${zeroFill(HH, 2)}:${zeroFill(mm, 2)}:${zeroFill(ss, 2)}`;
}

/** The day that text gives in a pattern, or `undefined` if it is blank, zeros or no real day. */
export function readDate(
  text: string,
  pattern: string,
  centuryStart = USUAL_CENTURY_START,
): string | undefined {
  if (pattern !== 'yyyyMMdd') return readWallTime(text, pattern, centuryStart)?.slice(0, 10);
  // The usual pattern has a short cut, because a join reads it several times for each record.
  const day = `${text.slice(0, 4)}-${text.slice(4, 6)}-${text.slice(6)}`;
  return isRealDay(day) ? day : undefined;
}

/** Writes a day or a wall time in a pattern. */
export function formatDate(time: string, pattern: string): string {
  return pattern.replace(TOKEN, (token) => {
    if (token === 'DDD') return zeroFill(daysBetween(`${time.slice(0, 4)}-01-01`, time) + 1, 3);
    const start = WALL_TIME_OFFSETS[token as keyof typeof WALL_TIME_OFFSETS];
    return time.slice(start, start + token.length) || '00';
  });
}

/** A date or time in another pattern, or `undefined` if it is no real one. */
export function convertDate(
  text: string,
  from: string,
  to: string,
  centuryStart = USUAL_CENTURY_START,
): string | undefined {
  const time = readWallTime(text, from, centuryStart);
  return time && formatDate(time, to);
}

const TOKENS_GIVING: Readonly<Record<string, RegExp>> = {
  century: /yyyy/,
  year: /yy/,
  month: /MM|DDD/,
  day: /dd|DDD/,
  hour: /HH/,
  minute: /mm/,
  second: /ss/,
};

/** The parts of a date that pattern `to` shows and `from` does not give. A conversion would have to invent them. */
export function partsLacking(from: string, to: string): string[] {
  return Object.entries(TOKENS_GIVING)
    .filter(([, tokens]) => tokens.test(to) && !tokens.test(from))
    .map(([part]) => part);
}

/** Blanks and zeros both say that there is no date. */
export function isNoDate(text: string): boolean {
  return !/[1-9a-z]/i.test(text);
}

/** What a field holds when there is no date: zeros if it allows them, and otherwise nothing. */
export function noDate(pattern: string, orZeros = false): string {
  return orZeros ? parseDatePattern(pattern).shape : '';
}
