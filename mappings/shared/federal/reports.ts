/** ACF's reports: the ones that it returns, and the wording and layout that our own copy from them. */
import { formatDate } from '#sdk/format';
import type { ReturnedReports } from '#sdk/mapping';

/** The reports that ACF sends back for AFCARS and ACF-801 submissions. */
export const ACF_REPORTS: ReturnedReports = {
  // A summary report, and a detail report.
  recordLengths: [105, 86],
  // The match begins at the system's name, since ACF's own sample report misprints what stands before it.
  submissionName: /\.(?:PAFC|PCCIS)(?:\.[A-Z0-9]{1,8})+\.T\d{4}\b/,
};

const MONTHS = 'JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER'.split(
  ' ',
);
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Cut, not rounded, to two decimals, so that a rate never prints as having reached a limit that it has not. */
export function percent(part: number, whole: number): string {
  return whole === 0 ? 'n/a' : `${(Math.floor((part * 10_000) / whole) / 100).toFixed(2)}%`;
}

/** `200504` as `APRIL 2005`. */
export function monthInWords(month: string): string {
  const name = MONTHS[Number(month.slice(4)) - 1];
  return name ? `${name} ${month.slice(0, 4)}` : 'UNKNOWN';
}

/** As in `Wednesday, 06/08/2005 03:10PM`. */
export function timeInWords(now: string): string {
  const weekday = WEEKDAYS[new Date(now.slice(0, 10)).getUTCDay()];
  const hour = Number(formatDate(now, 'HH'));
  const clock = `${String(hour % 12 || 12).padStart(2, '0')}:${formatDate(now, 'mm')}${hour < 12 ? 'AM' : 'PM'}`;
  return `${weekday}, ${formatDate(now, 'MM/dd/yyyy')} ${clock}`;
}

/** A label, and figures set to the right in columns of these widths. */
export function tableRow(widths: readonly number[], label: string, ...cells: (string | number)[]): string {
  const figures = cells.map((cell, index) =>
    ` ${typeof cell === 'number' ? withCommas(cell) : cell}`.padStart(widths[index + 1] ?? 0),
  );
  return (label.padEnd(widths[0] ?? 0) + figures.join('')).trimEnd();
}
