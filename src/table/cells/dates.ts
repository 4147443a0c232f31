import { DAY_MS, expandYear, isRealDay } from '../../common/values/dates.js';
import { parseWrittenDate, type WrittenDate } from '../../common/values/written-dates.js';
import { type Cell, type CellContext, trimmedText } from './cell.js';

/** Excel's day 0, for every day after February 1900. */
const EXCEL_EPOCH = Date.UTC(1899, 11, 30);
/** A number of fewer digits is more likely a year or a count than a day before May 1927. */
const EXCEL_SERIAL = /^[1-6]\d{4}(\.\d+)?$/;
/** Mainframe reports print a date of zeros where there is none. */
const ZEROS = /^(0{8}|0+([-/])0+\2[0]+)$/;

/** A cell's day, as `yyyy-MM-dd`. */
export function readDay(cell: Cell, context: CellContext): string | null {
  const time = readWallTime(cell, context);
  if (time === null || time.length === 10) return time;
  if (!time.endsWith('T00:00:00'))
    context.remark('note', 'time-dropped', 'only the day is taken, without its time');
  return time.slice(0, 10);
}

/** A cell's day as `yyyy-MM-dd`, followed by `THH:mm:ss` if the cell has a time. */
export function readWallTime(cell: Cell, context: CellContext): string | null {
  const text = trimmedText(cell);
  if (text === '' || ZEROS.test(text)) return null;
  if (EXCEL_SERIAL.test(text)) {
    context.remark('note', 'excel-date', "the number is taken as Excel's count of days since 1900");
    return fromExcelSerial(Number(text));
  }
  const date = parseWrittenDate(text, context.conventions.dateOrder);
  if (!date?.day) return context.refuse('date', 'expected a date such as 2004-03-25 or 3/25/2004');
  if (date.doubt) return refuseOrder(context);
  const year = readYear(date, context);
  if (year === null) return null;
  const day = `${year}-${date.month}-${date.day}`;
  if (!isRealDay(day)) return context.refuse('date', 'there is no such date in the calendar');
  if (date.time === null) return context.refuse('date', 'there is no such time of day');
  return date.time ? `${day}T${date.time}` : day;
}

function refuseOrder(context: CellContext): null {
  const hint =
    context.conventions.dateOrder === 'dmy'
      ? 'the month seems to come first; if it does, pass --date-order mdy'
      : 'the day may come before the month; pass --date-order dmy if it does, or --date-order mdy';
  return context.refuse('date-order', hint);
}

/** A table may hold births as well as due dates, so the century of a two-digit year is never guessed. */
function readYear({ year }: WrittenDate, context: CellContext): string | null {
  if (year.length === 4) return year;
  const { centuryStart } = context.conventions;
  if (centuryStart !== undefined) return String(expandYear(Number(year), centuryStart));
  return context.refuse(
    'two-digit-year',
    'the year has two digits, so its century is not known; give four, or pass the earliest year meant, as in --century-start 1940',
  );
}

export function fromExcelSerial(serial: number): string {
  // Excel counts a 29 February 1900, which never was.
  const days = serial < 60 ? serial + 1 : serial;
  const seconds = Math.round(days * (DAY_MS / 1000));
  const time = new Date(EXCEL_EPOCH + seconds * 1000).toISOString().slice(0, 19);
  return time.endsWith('T00:00:00') ? time.slice(0, 10) : time;
}

/** Excel's number for a day, or `undefined` for one that Excel cannot show, or miscounts. */
export function toExcelSerial(day: string): number | undefined {
  const serial = (Date.parse(day) - EXCEL_EPOCH) / DAY_MS;
  return serial > 60 && Number.isInteger(serial) ? serial : undefined;
}
