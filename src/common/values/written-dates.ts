/** Dates as people and spreadsheets write them, in no fixed pattern. */

export type DateOrder = 'mdy' | 'dmy';

/** The parts of a date as written. The caller judges whether it is a real one, and which century is meant. */
export interface WrittenDate {
  /** Two digits or four. */
  readonly year: string;
  readonly month: string;
  /** Absent from a month such as `3/2004`. */
  readonly day?: string;
  /** As `HH:mm:ss`, or `null` if there is no such time of day. Fractions of a second and a zone are dropped. */
  readonly time?: string | null;
  /**
   * Why the day and the month may be the other way round:
   * - `ambiguous`: both orders give a date, none was stated, and dots divide the numbers, as they do in Europe.
   * - `reversed`: only the other order gives a date.
   */
  readonly doubt?: 'ambiguous' | 'reversed';
}

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+(?=.*[a-z])/;
const TIME = /(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?\s*([AP]M)?\s*(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;

/** Dates such as `3/25/2004`, which alone depend on the order of day and month. */
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const OTHER_SPELLINGS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)(?:[-/.](?<day>\d\d?))?$/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)$/,
  /^(?<day>\d\d?)[-\s]?(?<month>[a-z]{3,})\.?,?[-\s]?(?<year>\d{4}|\d\d)$/,
  /^(?<month>[a-z]{3,})\.?[-\s](?<day>\d\d?)(?:st|nd|rd|th)?,?[-\s](?<year>\d{4}|\d\d)$/,
  /^(?<month>\d\d?|[a-z]{3,})[-/. ](?<year>\d{4})$/,
];

/** Takes a date apart, or returns `undefined` if it is in no known spelling. The order is the US one by default. */
export function parseWrittenDate(text: string, order?: DateOrder): WrittenDate | undefined {
  const clock = TIME.exec(text);
  const calendar = clock ? text.slice(0, clock.index) : text;
  const date = parseYearLast(calendar, order) ?? parseOtherSpellings(calendar);
  if (!date || !clock) return date;
  return date.day === undefined ? undefined : { ...date, time: parseTime(clock) };
}

function parseYearLast(text: string, order: DateOrder | undefined): WrittenDate | undefined {
  const [, first = '', mark, second = '', year] = YEAR_LAST.exec(text) ?? [];
  if (!year) return undefined;
  const [month, day] = order === 'dmy' ? [second, first] : [first, second];
  const date = { year, month: month.padStart(2, '0'), day: day.padStart(2, '0') };
  if (Number(day) > 12) return date;
  if (Number(month) > 12) return { ...date, doubt: 'reversed' };
  return mark === '.' && !order && date.day !== date.month ? { ...date, doubt: 'ambiguous' } : date;
}

function parseOtherSpellings(text: string): WrittenDate | undefined {
  const words = text.toLowerCase().replace(WEEKDAY, '');
  for (const spelling of OTHER_SPELLINGS) {
    const { year, month: given = '', day } = spelling.exec(words)?.groups ?? {};
    if (!year) continue;
    const month = /^\d/.test(given) ? given : findMonth(given);
    return month ? { year, month: month.padStart(2, '0'), day: day?.padStart(2, '0') } : undefined;
  }
  return undefined;
}

function findMonth(name: string): string | undefined {
  const index = MONTHS.findIndex((month) => month.startsWith(name));
  return index < 0 ? undefined : String(index + 1);
}

function parseTime([, hours = '', minutes = '', seconds = '00', half]: RegExpExecArray): string | null {
  if (Number(hours) > (half ? 12 : 23) || Number(minutes) > 59 || Number(seconds) > 59) return null;
  const afternoon = half?.toUpperCase() === 'PM' ? 12 : 0;
  const hour = half ? (Number(hours) % 12) + afternoon : Number(hours);
  return `${String(hour).padStart(2, '0')}:${minutes}:${seconds}`;
}
