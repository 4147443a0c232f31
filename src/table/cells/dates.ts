import { type Cell, type CellContext, trimmedText } from './cell.js';

const DAY_MS = 86_400_000;
/** Excel's day 0, for every day after February 1900. */
const EXCEL_EPOCH = Date.UTC(1899, 11, 30);
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const TIME = /(?:T|,?\s+)(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?\s*([AP]M)?\s*(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i;
const EXPECTED = 'expected a date such as 2004-03-25 or 3/25/2004';

type Parts = readonly [year: string, month: string, day: string];

/** A day as `yyyy-MM-dd`. */
export function readDay(cell: Cell, reading: CellContext): string | null {
  const time = readWallTime(cell, reading);
  if (time === null || time.length === 10) return time;
  if (!time.endsWith('T00:00:00'))
    reading.remark('note', 'time-dropped', 'only the day is taken, without its time');
  return time.slice(0, 10);
}

/** As `yyyy-MM-dd`, followed by `THH:mm:ss` if the cell has a time. */
export function readWallTime(cell: Cell, reading: CellContext): string | null {
  const text = trimmedText(cell);
  // Mainframe reports print a date of zeros where there is none.
  if (text === '' || /^(0{8}|0+([-/])0+\2[0]+)$/.test(text)) return null;
  // Fewer digits are more likely a year or a count than a day before May 1927.
  if (/^[1-6]\d{4}(\.\d+)?$/.test(text)) {
    reading.remark('note', 'excel-date', "the number is taken as Excel's count of days since 1900");
    return fromExcelSerial(Number(text));
  }
  const clock = TIME.exec(text);
  const parts = partsOf(clock ? text.slice(0, clock.index) : text, reading);
  const day = parts && dayOf(parts, reading);
  if (!day || !clock) return day;
  const time = timeOf(clock);
  return time ? `${day}T${time}` : reading.refuse('date', 'there is no such time of day');
}

export function fromExcelSerial(serial: number): string {
  // Excel counts a 29 February 1900, which never was.
  const days = serial < 60 ? serial + 1 : serial;
  const time = new Date(EXCEL_EPOCH + Math.round(days * 86_400) * 1000).toISOString().slice(0, 19);
  return time.endsWith('T00:00:00') ? time.slice(0, 10) : time;
}

/** `undefined` for a day that Excel cannot show, or miscounts. */
export function toExcelSerial(day: string): number | undefined {
  const serial = (Date.parse(day) - EXCEL_EPOCH) / DAY_MS;
  return serial > 60 && Number.isInteger(serial) ? serial : undefined;
}

function partsOf(text: string, reading: CellContext): Parts | null {
  const [, year, month = '', day = ''] =
    /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text) ?? [];
  if (year) return [year, month, day];
  return numberedParts(text, reading) ?? namedParts(text) ?? refuseForm(text, reading);
}

const NUMBERED = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;

function numberedParts(text: string, reading: CellContext): Parts | undefined {
  const [, first = '', mark, second = '', year] = NUMBERED.exec(text) ?? [];
  const { dateOrder } = reading.conventions;
  const [month, day] = dateOrder === 'dmy' ? [second, first] : [first, second];
  // Dots are how Europe writes dates, so there the US order is not assumed.
  const isDoubtful = mark === '.' && !dateOrder && Number(day) <= 12 && Number(day) !== Number(month);
  return !year || isDoubtful || (Number(month) > 12 && Number(day) <= 12) ? undefined : [year, month, day];
}

function namedParts(text: string): Parts | undefined {
  const words = text.toLowerCase().replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+/, '');
  const {
    day,
    name = '',
    year = '',
  } = (
    /^(?<day>\d\d?)[-\s]?(?<name>[a-z]{3,})\.?,?[-\s]?(?<year>\d{4}|\d\d)$/.exec(words) ??
    /^(?<name>[a-z]{3,})\.?[-\s](?<day>\d\d?)(?:st|nd|rd|th)?,?[-\s](?<year>\d{4}|\d\d)$/.exec(words)
  )?.groups ?? {};
  const month = MONTHS.findIndex((full) => full.startsWith(name)) + 1;
  return day && month > 0 ? [year, String(month), day] : undefined;
}

function refuseForm(text: string, reading: CellContext): null {
  if (!NUMBERED.test(text)) return reading.refuse('date', EXPECTED);
  const hint =
    reading.conventions.dateOrder === 'dmy'
      ? 'the month seems to come first; if it does, pass --date-order mdy'
      : 'the day may come before the month; pass --date-order dmy if it does, or --date-order mdy';
  return reading.refuse('date-order', hint);
}

function dayOf([year, month, day]: Parts, reading: CellContext): string | null {
  const fullYear = year.length === 2 ? withCentury(Number(year), reading) : year;
  if (fullYear === null) return null;
  const isLeap = Number(fullYear) % (fullYear.endsWith('00') ? 400 : 4) === 0;
  const days = [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][Number(month) - 1] ?? 0;
  if (Number(day) < 1 || Number(day) > days || fullYear === '0000')
    return reading.refuse('date', 'there is no such date in the calendar');
  return `${fullYear}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
}

function withCentury(year: number, reading: CellContext): string | null {
  const start = reading.conventions.centuryStart;
  if (start !== undefined) return String(start + ((year - (start % 100) + 100) % 100));
  return reading.refuse(
    'two-digit-year',
    'the year has two digits, so its century is not known; give four, or pass the earliest year meant, as in --century-start 1940',
  );
}

function timeOf([, hours = '', minutes = '', seconds = '00', half]: RegExpExecArray): string | undefined {
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const isReal = Number(hours) <= (half ? 12 : 23) && Number(minutes) < 60 && Number(seconds) < 60;
  return isReal ? `${String(hour).padStart(2, '0')}:${minutes}:${seconds}` : undefined;
}
