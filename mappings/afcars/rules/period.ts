import type { Issue } from '#sdk/format';
import { isMonth } from '../../shared/federal/ranges.js';

/** A report period is named by its last month, as `yyyyMM`. These are its letter, last day and time for sending. */
const HALVES = {
  '03': { letter: 'A', lastDay: '31', opens: '04-01', closes: '05-15' },
  '09': { letter: 'B', lastDay: '30', opens: '10-01', closes: '11-14' },
} as const;

export const EXPECTED_PERIOD = 'a report period as CCYY03 or CCYY09';

export function isPeriod(value: string): boolean {
  return isMonth(value) && Object.hasOwn(HALVES, value.slice(4));
}

function findHalf(period: string): (typeof HALVES)[keyof typeof HALVES] {
  return period.endsWith('03') ? HALVES['03'] : HALVES['09'];
}

/** The period as the dataset name has it, such as `A2001`. */
export function periodName(period: string): string {
  return findHalf(period).letter + period.slice(0, 4);
}

/** As `yyyy-MM-dd`. */
export function lastDayOf(period: string): string {
  return `${period.slice(0, 4)}-${period.slice(4)}-${findHalf(period).lastDay}`;
}

/** The latest period that has ended. */
export function periodBefore(now: string): string {
  const year = Number(now.slice(0, 4));
  const month = Number(now.slice(5, 7));
  if (month <= 3) return `${year - 1}09`;
  return month <= 9 ? `${year}03` : `${year}09`;
}

const NOT_CONCATENATED: Issue = {
  severity: 'warning',
  code: 'not-concatenated',
  message: 'a regular submission has both a foster care and an adoption section, even one with no records',
};

/** The warnings that apply if a period's regular submission is sent now. */
export function regularWarnings(period: string, now: string, hasBothSections: boolean): Issue[] {
  return [...windowWarnings(period, now), ...(hasBothSections ? [] : [NOT_CONCATENATED])];
}

function windowWarnings(period: string, now: string): Issue[] {
  const { opens, closes } = findHalf(period);
  const first = `${period.slice(0, 4)}-${opens}`;
  const last = `${period.slice(0, 4)}-${closes}`;
  const today = now.slice(0, 10);
  if (today >= first && today <= last) return [];
  const advice = today > last ? '; a later file is a subsequent one (submission=S)' : '';
  const message = `a regular submission for ${periodName(period)} is outside its window, ${first} to ${last}${advice}`;
  return [{ severity: 'warning', code: 'outside-window', message }];
}

/** The age group of everyone over 18. The others are the ages 0 to 18. */
export const OVER_18 = 19;

/** The federal rule goes by months alone. A child born after the period counts as under 1. */
export function ageGroup(birth: string, period: string): number {
  const years = Number(period.slice(0, 4)) - Number(birth.slice(0, 4));
  const age = birth.slice(4, 6) > period.slice(4, 6) ? years - 1 : years;
  return Math.min(Math.max(age, 0), OVER_18);
}
