import { addDays } from '../../common/values/dates.js';
import { US_FEDERAL } from '../../config/alerts.js';

const SUNDAY = 0;
const MONDAY = 1;
const THURSDAY = 4;
const SATURDAY = 6;

/** The legal public holidays of 5 U.S.C. 6103 that have a date. */
const ON_A_DATE = ['01-01', '06-19', '07-04', '11-11', '12-25'];

/** The others: each is the given weekday on or after a date. */
const ON_A_WEEKDAY: readonly (readonly [earliest: string, weekday: number])[] = [
  ['01-15', MONDAY], // Martin Luther King, Jr.'s birthday
  ['02-15', MONDAY], // Washington's birthday
  ['05-25', MONDAY], // Memorial Day
  ['09-01', MONDAY], // Labor Day
  ['10-08', MONDAY], // Columbus Day
  ['11-22', THURSDAY], // Thanksgiving Day
];

/** From 0 for Sunday. */
export function dayOfWeek(day: string): number {
  return new Date(day).getUTCDay();
}

export function isHoliday(day: string, holidays: readonly string[]): boolean {
  return holidays.some((each) => (each === US_FEDERAL ? isFederalHoliday(day) : day.endsWith(each)));
}

/** A holiday that falls on a weekend counts on its date, and also on the Friday or Monday on which it is observed. */
function isFederalHoliday(day: string): boolean {
  const hasDate = (some: string): boolean => ON_A_DATE.includes(some.slice(5));
  const before = addDays(day, -1);
  const after = addDays(day, 1);
  const isInWeekFrom = (earliest: string): boolean => day >= earliest && day < addDays(earliest, 7);
  return (
    hasDate(day) ||
    (hasDate(after) && dayOfWeek(after) === SATURDAY) ||
    (hasDate(before) && dayOfWeek(before) === SUNDAY) ||
    ON_A_WEEKDAY.some(
      ([earliest, weekday]) => dayOfWeek(day) === weekday && isInWeekFrom(`${day.slice(0, 4)}-${earliest}`),
    )
  );
}
