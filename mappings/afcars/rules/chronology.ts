import { addMonths, type Issue } from '#sdk/format';
import { warningOn, type Element } from '../../shared/federal/elements.js';
import type { Lookup } from './consistency.js';
import type { Submission } from './ranges.js';

/** A check that a record's dates fit its period and each other. The federal system counts none of these. */
export interface DateCheck {
  readonly of: number;
  readonly code: 'outside-period' | 'date-order';
  readonly message: string;
  fails(e: Lookup): boolean;
}

/** Compares days and months alike, as far as the shorter goes. A blank is after nothing, and nothing is after it. */
function isAfter(date: string, other: string): boolean {
  const length = Math.min(date.length, other.length);
  return date.slice(0, length) > other.slice(0, length);
}

/** Appendix D to 45 CFR 1355 asks how things stood on the period's last day. Only their entry may be later. */
function byEndOfPeriod(element: number): DateCheck {
  return {
    of: element,
    code: 'outside-period',
    message: 'is after the last day of the report period (2)',
    fails: (e) => isAfter(e(element), e(2)),
  };
}

function notBefore(element: number, earlier: number, event: string): DateCheck {
  return {
    of: element,
    code: 'date-order',
    message: `is before ${event} (${earlier})`,
    fails: (e) => isAfter(e(earlier), e(element)),
  };
}

/** The first month of the period before this one, as `yyyyMM`. */
function startOfPreviousPeriod(period: string): string {
  return addMonths(`${period.slice(0, 4)}-${period.slice(4)}-01`, -11)
    .replace('-', '')
    .slice(0, 6);
}

export const FOSTER_CARE_DATES: readonly DateCheck[] = [
  ...[5, 6, 18, 20, 21, 23, 47, 48, 56].map(byEndOfPeriod),
  {
    of: 56,
    code: 'outside-period',
    message:
      'is before the previous report period, and only a discharge of that period or this one is reported',
    fails: (e) => e(56) !== '' && e(2) !== '' && isAfter(startOfPreviousPeriod(e(2)), e(56)),
  },
  notBefore(18, 6, "the child's birth"),
  notBefore(21, 18, 'the first removal'),
  notBefore(20, 18, 'the first removal'),
  notBefore(56, 23, 'the current placement'),
];

export const ADOPTION_DATES: readonly DateCheck[] = [
  ...[5, 19, 20, 21].map(byEndOfPeriod),
  notBefore(21, 5, "the child's birth"),
];

/** An element that has an error gets no second warning. */
export function checkDates(
  checks: readonly DateCheck[],
  elements: readonly Element<Submission>[],
  lookup: Lookup,
  errors: ReadonlyMap<number, unknown>,
): Issue[] {
  return checks
    .filter(({ of, fails }) => fails(lookup) && !errors.has(of))
    .flatMap(({ of, code, message }) =>
      elements.filter(({ number }) => number === of).map((element) => warningOn(element, code, message)),
    );
}
