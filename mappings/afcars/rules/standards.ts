import { daysBetween, type Issue } from '#sdk/format';
import {
  span,
  totalErrors,
  valueIn,
  warningOn,
  type Element,
  type ErrorCounts,
  type ErrorKind,
} from '../../shared/federal/elements.js';
import { isoDay } from '../../shared/federal/ranges.js';
import { ADOPTION_DATES, checkDates, FOSTER_CARE_DATES, type DateCheck } from './chronology.js';
import { ADOPTION_RULES, FOSTER_CARE_RULES, type Lookup, type Rules } from './consistency.js';
import { ADOPTION, AGGREGATE, FOOTNOTE, FOSTER_CARE } from './elements.js';
import { NO_YEAR, year, type AfcarsRange, type Submission } from './ranges.js';

/** The standards of appendix E to 45 CFR 1355 for one kind of record. */
export interface Standards extends Rules {
  readonly title: string;
  readonly elements: readonly Element<Submission>[];
  readonly dates: readonly DateCheck[];
  /** The elements of a record that count towards compliance. `undefined` stands for all of them. */
  scored(e: Lookup): readonly number[] | undefined;
}

export interface DetailStandards extends Standards {
  readonly recordNumber: number;
  readonly transactions: readonly Transaction[];
}

/** An event, and the date on which it was entered into the state's system. */
interface Transaction {
  readonly event: number;
  readonly entered: number;
}

/** The federal system processes nothing of a file in which one record lacks one of these. */
export const FATAL_ELEMENTS = span(1, 4);
export const MISSING_DATA_PERCENT = 10;
export const TIMELY_DAYS = 60;
export const TIMELY_PERCENT = 90;

const SHORT_STAY_DAYS = 30;
const FULL_RECORDS_FROM = '19951001';
const CORE = [...span(1, 4), ...span(6, 9), 21, 22, 41, ...span(56, 58)];
const SCORED_IN_SHORT_STAY = [...CORE, 42];
const SCORED_IN_EARLY_REMOVAL = [...CORE, 43];

export function daysFrom(e: Lookup, first: number, second: number): number | undefined {
  return e(first) && e(second) ? daysBetween(isoDay(e(first)), isoDay(e(second))) : undefined;
}

export const FOSTER_CARE_STANDARDS: DetailStandards = {
  title: 'Foster Care',
  elements: FOSTER_CARE,
  ...FOSTER_CARE_RULES,
  dates: FOSTER_CARE_DATES,
  recordNumber: 4,
  transactions: [
    { event: 21, entered: 22 },
    { event: 56, entered: 57 },
  ],
  scored(e) {
    const stay = daysFrom(e, 21, 56);
    if (stay !== undefined && stay >= 0 && stay < SHORT_STAY_DAYS) return SCORED_IN_SHORT_STAY;
    return e(21) !== '' && e(21) < FULL_RECORDS_FROM ? SCORED_IN_EARLY_REMOVAL : undefined;
  },
};

export const ADOPTION_STANDARDS: DetailStandards = {
  title: 'Adoption',
  elements: ADOPTION,
  ...ADOPTION_RULES,
  dates: ADOPTION_DATES,
  recordNumber: 3,
  transactions: [],
  scored: (e) => (e(4) === '1' ? undefined : []),
};

const RANGES_ONLY = { requirements: [], consistency: [], dates: [], scored: () => undefined };
export const AGGREGATE_STANDARDS: Standards = {
  title: 'Adoption Aggregate',
  elements: AGGREGATE,
  ...RANGES_ONLY,
};
export const FOOTNOTE_STANDARDS: Standards = { title: 'Footnote', elements: FOOTNOTE, ...RANGES_ONLY };

export function failsMissingData(counts: ErrorCounts): boolean {
  return counts.subject > 0 && totalErrors(counts) * 100 >= counts.subject * MISSING_DATA_PERCENT;
}

export function failsTimeliness({ subject, timely }: { subject: number; timely: number }): boolean {
  return timely * 100 < subject * TIMELY_PERCENT;
}

export interface Assessment {
  readonly lookup: Lookup;
  /** The error of each element, by its number. An element has at most one: the first that is found. */
  readonly errors: ReadonlyMap<number, ErrorKind>;
  readonly warnings: readonly Issue[];
  isScored(element: number): boolean;
}

/** Checks one record's values: first their ranges, then for missing data, then for consistency, then its dates. */
export function assess(standards: Standards, record: string, submission: Submission): Assessment {
  const values: string[] = [];
  const lookup: Lookup = (number) => values[number] ?? '';
  const errors = new Map<number, ErrorKind>();
  const warnings: Issue[] = [];

  for (const element of standards.elements) {
    const range: AfcarsRange = element.range;
    const value = valueIn(record, element);
    const isInRange = value === '' || range.holds(value, submission);
    values[element.number] = isInRange && !(range === year && value === NO_YEAR) ? value : '';
    if (!isInRange) {
      errors.set(element.number, 'out-of-range');
      warnings.push(
        warningOn(element, 'out-of-range', `out of range: expected ${range.expected(submission)}`),
      );
    } else if (value !== '' && range.doubtful?.includes(value)) {
      const message = `the federal system may not know this code: expected ${range.expected(submission)}`;
      warnings.push(warningOn(element, 'doubtful-code', message));
    }
  }

  const scored = standards.scored(lookup);
  const isScored = (number: number): boolean => scored?.includes(number) ?? true;

  for (const element of standards.elements) {
    const { number, optional } = element;
    if (lookup(number) !== '' || errors.has(number)) continue;
    const requirement = standards.requirements.find(({ of, when }) => of.includes(number) && when(lookup));
    if (optional && !requirement) continue;
    errors.set(number, 'missing');
    const message = requirement ? `missing, though ${requirement.because}` : 'missing';
    if (isScored(number)) warnings.push(warningOn(element, 'missing', message));
  }

  for (const { check, of, rule, fails } of standards.consistency) {
    if (!fails(lookup) || of.some((number) => (errors.get(number) ?? 'inconsistent') !== 'inconsistent'))
      continue;
    for (const number of of) errors.set(number, 'inconsistent');
    const first = standards.elements.find(({ number }) => number === of[0]);
    if (first) warnings.push(warningOn(first, 'inconsistent', `inconsistent with check ${check}: ${rule}`));
  }

  warnings.push(...checkDates(standards.dates, standards.elements, lookup, errors));
  return { lookup, errors, warnings, isScored };
}
