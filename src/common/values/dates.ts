/**
 * Dates are text: `yyyy-MM-dd` for a day and `yyyy-MM-ddTHH:mm:ss` for a wall time. Text of this form sorts
 * in order of time and belongs to no zone, which is how the partners' files treat dates too.
 */

const TOKEN = /yyyy|yy|MM|dd|DDD|HH|mm|ss/g;
export const DAY_MS = 86_400_000;
/** A two-digit year from here on is of the 1900s. */
const CENTURY_PIVOT = 70;

export function isDatePattern(form: string): boolean {
  return /[a-z]/i.test(form) && !/[a-z]/i.test(form.replace(TOKEN, ''));
}

/** Writes a day or a wall time in a form made of `yyyy yy MM dd DDD HH mm ss` and any punctuation. */
export function formatDate(time: string, form: string): string {
  return form.replace(TOKEN, (token) => {
    if (token === 'DDD') return String(daysBetween(`${time.slice(0, 4)}-01-01`, time) + 1).padStart(3, '0');
    const start = { yyyy: 0, yy: 2, MM: 5, dd: 8, HH: 11, mm: 14, ss: 17 }[token] ?? 0;
    return time.slice(start, start + token.length) || '00';
  });
}

/** The day that `text` gives in this form, or `undefined` if it is blank, zeros or no real day. */
export function readDate(text: string, form: string): string | undefined {
  // The usual form, which a join reads several times for each record.
  if (form === 'yyyyMMdd') {
    const day = `${text.slice(0, 4)}-${text.slice(4, 6)}-${text.slice(6)}`;
    return isRealDay(day) ? day : undefined;
  }
  const shape = form.replace(TOKEN, (token) => '0'.repeat(token.length));
  if (text.replace(/\d/g, '0') !== shape) return undefined;
  const part = (token: string): string | undefined => {
    const start = form.indexOf(token);
    return start < 0 ? undefined : text.slice(start, start + token.length);
  };
  const year = part('yyyy') ?? `${Number(part('yy')) < CENTURY_PIVOT ? 20 : 19}${part('yy')}`;
  const ordinal = part('DDD');
  const day = ordinal
    ? addDays(`${year}-01-01`, Number(ordinal) - 1)
    : `${year}-${part('MM') ?? '01'}-${part('dd') ?? '01'}`;
  return day.startsWith(year) && isRealDay(day) ? day : undefined;
}

export function isRealDay(day: string): boolean {
  if (!/^(?!0000)\d{4}-(0[1-9]|1[0-2])-\d\d$/.test(day)) return false;
  const dayOfMonth = Number(day.slice(8));
  return dayOfMonth >= 1 && dayOfMonth <= daysInMonth(day);
}

export function daysInMonth(day: string): number {
  const [year, month] = [Number(day.slice(0, 4)), Number(day.slice(5, 7))];
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return [4, 6, 9, 11].includes(month) ? 30 : 31;
}

export function addDays(day: string, days: number): string {
  return new Date(Date.parse(day.slice(0, 10)) + days * DAY_MS).toISOString().slice(0, 10);
}

/** Lands on the month's last day where the month is too short. */
export function addMonths(day: string, months: number): string {
  const index = Number(day.slice(0, 4)) * 12 + Number(day.slice(5, 7)) - 1 + months;
  const month = `${String(Math.floor(index / 12)).padStart(4, '0')}-${String((index % 12) + 1).padStart(2, '0')}`;
  return `${month}-${String(Math.min(Number(day.slice(8, 10)), daysInMonth(month))).padStart(2, '0')}`;
}

export function daysBetween(from: string, to: string): number {
  return (Date.parse(to.slice(0, 10)) - Date.parse(from.slice(0, 10))) / DAY_MS;
}

const clocks = new Map<string, Intl.DateTimeFormat>();

/** What the clocks of a zone show at an instant; by default, this machine's zone. */
export function wallTime(instant: Date, timeZone?: string): string {
  // Starting Intl takes longer than checking a small file.
  if (timeZone === undefined)
    return new Date(instant.getTime() - instant.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
  let clock = clocks.get(timeZone);
  if (!clock) {
    // Swedish is the locale that writes dates in ISO order.
    clock = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
    clocks.set(timeZone, clock);
  }
  return clock.format(instant).replace(' ', 'T');
}
