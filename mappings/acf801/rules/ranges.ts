import { daysInMonth, isValidSsn } from '#sdk/format';
import { countyWithFips } from '../../shared/federal/counties.js';
import type { Range } from '../../shared/federal/elements.js';
import { isBetween, isMonth } from '../../shared/federal/ranges.js';

/** The report months from which the standards changed, as `yyyyMM`. */
export const SINCE = {
  firstReport: '199804',
  /** Fiscal year 2000: ethnicity is required, and no longer stands in for a race. */
  ethnicity: '199910',
  /** The SSN becomes optional, and the case number takes its place. */
  optionalSsn: '200010',
  familySize: '200201',
  /** Fiscal year 2003: each race is required. */
  race: '200210',
  /** The emergency reasons for care, and amounts up to $2,000. */
  emergencies: '200610',
  /** The Social Security Administration begins to issue the ranges that the bulletin bars. */
  randomSsns: '201107',
} as const;

/** What a family's values are judged by. */
export interface Circumstances {
  /** The family's report month, which decides the standards that apply. */
  readonly period: string;
  readonly currentYear: number;
  readonly maxChildAge: number;
  readonly maxIncome: number;
  /** Element 5 is 9: a child in protective services is reported as the head of the family. */
  readonly childIsHead: boolean;
}

type Limits<T> = (circumstances: Circumstances) => readonly [least: T, most: T];

function monthWithin(limits: Limits<string>): Range<Circumstances> {
  return {
    width: 6,
    kind: 'month',
    holds(value, circumstances) {
      const [first, last] = limits(circumstances);
      return isMonth(value) && value >= first && value <= last;
    },
    expected: (circumstances) => `a month as YYYYMM, from ${limits(circumstances).join(' to ')}`,
  };
}

function numberWithin(
  width: number,
  kind: 'digits' | 'rounded',
  limits: Limits<number>,
): Range<Circumstances> {
  return {
    width,
    kind,
    holds: (value, circumstances) => isBetween(value, ...limits(circumstances)),
    expected: (circumstances) => `a number from ${limits(circumstances).join(' to ')}, zero-filled`,
  };
}

const hasEmergencies = ({ period }: Circumstances): boolean => period >= SINCE.emergencies;

export const reportMonth = monthWithin(({ currentYear }) => [SINCE.firstReport, `${currentYear}12`]);
export const startMonth = monthWithin(({ currentYear }) => ['197001', `${currentYear}12`]);
export const birthMonth = monthWithin((c) => [`${c.currentYear - c.maxChildAge}01`, `${c.currentYear}12`]);

export const reason = numberWithin(1, 'digits', (c) => (hasEmergencies(c) ? [0, 9] : [1, 5]));
export const copayment = numberWithin(4, 'rounded', (c) => [0, hasEmergencies(c) ? 2000 : 1000]);
export const income = numberWithin(5, 'rounded', ({ maxIncome }) => [0, maxIncome]);
export const payment = numberWithin(4, 'rounded', (c) => (hasEmergencies(c) ? [1, 2000] : [0, 1000]));

export const hours = numberWithin(3, 'rounded', ({ period }) => [
  1,
  12 * daysInMonth(`${period.slice(0, 4)}-${period.slice(4)}`),
]);

export const county: Range = {
  width: 5,
  kind: 'digits',
  holds: (value) => countyWithFips(value) !== undefined,
  expected: () => "a county's five-digit FIPS code",
};

function wasBarred(area: number): boolean {
  return (area >= 728 && area <= 763) || (area >= 766 && area <= 899);
}

export const headSsn: Range<Circumstances> = {
  width: 9,
  kind: 'key',
  holds: (value, { childIsHead, period }) =>
    childIsHead ||
    (isValidSsn(value) && (period >= SINCE.randomSsns || !wasBarred(Number(value.slice(0, 3))))),
  expected: () => 'a Social Security number that could have been issued',
};
