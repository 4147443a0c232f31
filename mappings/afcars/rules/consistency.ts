import { addMonths } from '#sdk/format';
import { span } from '../../shared/federal/elements.js';
import { lastDayOf } from './period.js';

/** The value of an element, or `''` if it is blank or out of range. */
export type Lookup = (element: number) => string;

/** Makes elements required that are otherwise optional. */
interface Requirement {
  readonly of: readonly number[];
  readonly because: string;
  when(e: Lookup): boolean;
}

/** A consistency check. It counts against the elements `of`, and runs only if none is missing or out of range. */
export interface Consistency {
  /** Its number in appendix E to 45 CFR 1355. */
  readonly check: number;
  readonly of: readonly number[];
  readonly rule: string;
  fails(e: Lookup): boolean;
}

export interface Rules {
  readonly requirements: readonly Requirement[];
  readonly consistency: readonly Consistency[];
}

const DISABILITIES = span(11, 15);
const REMOVAL_REASONS = span(26, 40);
const FOSTER_FAMILY = span(49, 55);
const FEDERAL_SUPPORT = span(59, 65);

const isAmong = (value: string, codes: string): boolean => value !== '' && codes.includes(value);
const noneApplies = (e: Lookup, elements: readonly number[]): boolean => !elements.some((n) => e(n) === '1');
const isBefore = (a: string, b: string): boolean => a !== '' && b !== '' && a < b;
const isNotBefore = (a: string, b: string): boolean => a !== '' && b !== '' && a >= b;

const reviewDeadlines = new Map<string, string>();

/** Nine months before the period's end, as `yyyyMMdd`. */
function reviewDeadline(period: string): string {
  if (period !== '' && !reviewDeadlines.has(period))
    reviewDeadlines.set(period, addMonths(lastDayOf(period), -9).replaceAll('-', ''));
  return reviewDeadlines.get(period) ?? '';
}

const isDueForReview = (e: Lookup): boolean => isBefore(e(21), reviewDeadline(e(2)));

function raceRule(check: number, element: number, isThere: (e: Lookup) => boolean = () => true): Consistency {
  return {
    check,
    of: [element],
    rule: 'at least one of a to f is 1, and f (unable to determine) stands alone',
    fails: (e) =>
      e(element) === '000000' ? isThere(e) : e(element).endsWith('1') && e(element) !== '000001',
  };
}

const hasFosterCaretaker = (e: Lookup): boolean => isAmong(e(49), '1234');
const hasFosterCouple = (e: Lookup): boolean => isAmong(e(49), '12');

export const FOSTER_CARE_RULES: Rules = {
  requirements: [
    { of: [5], because: 'the latest removal (21) is over nine months old', when: isDueForReview },
    { of: [17], because: 'the child was adopted before (16)', when: (e) => e(16) === '1' },
    { of: [20], because: 'there is more than one removal (19)', when: (e) => Number(e(19)) >= 2 },
    { of: [22], because: 'there is a removal date (21)', when: (e) => e(21) !== '' },
    { of: [45], because: 'there is a principal caretaker (44)', when: (e) => isAmong(e(44), '1234') },
    { of: [46], because: 'the principal caretakers are a couple (44)', when: (e) => isAmong(e(44), '12') },
    { of: [47, 48], because: 'the discharge is to adoption (58)', when: (e) => e(58) === '3' },
    { of: [49], because: 'the setting is a family home (41)', when: (e) => isAmong(e(41), '123') },
    { of: [50, 52, 53], because: 'there is a foster caretaker (49)', when: hasFosterCaretaker },
    { of: [51, 54, 55], because: 'the foster caretakers are a couple (49)', when: hasFosterCouple },
    { of: [57, 58], because: 'there is a discharge date (56)', when: (e) => e(56) !== '' },
  ],
  consistency: [
    {
      check: 3,
      of: [5],
      rule: 'a child in care for over nine months has had a review in the last nine',
      fails: (e) => isDueForReview(e) && isBefore(e(5), reviewDeadline(e(2))),
    },
    {
      check: 4,
      of: [10, ...DISABILITIES],
      rule: 'a diagnosed disability has at least one type (11-15)',
      fails: (e) => e(10) === '1' && noneApplies(e, DISABILITIES),
    },
    {
      check: 5,
      of: [20, 19],
      rule: 'a child with one removal (19) has no earlier discharge',
      fails: (e) => e(19) === '01' && e(20) !== '',
    },
    {
      check: 7,
      of: [20, 21],
      rule: 'the previous discharge is before the latest removal (21)',
      fails: (e) => isNotBefore(e(20), e(21)),
    },
    {
      check: 8,
      of: [23, 21],
      rule: 'the placement is not before the latest removal (21)',
      fails: (e) => isBefore(e(23), e(21)),
    },
    {
      check: 9,
      of: REMOVAL_REASONS,
      rule: 'at least one reason for removal (26-40) applies',
      fails: (e) => noneApplies(e, REMOVAL_REASONS),
    },
    ...FOSTER_FAMILY.map((element) => ({
      check: 10,
      of: [element],
      rule: 'it is zero when the setting (41) is not a foster family or pre-adoptive home',
      fails: (e: Lookup) => isAmong(e(41), '45678') && Number(e(element)) !== 0,
    })),
    {
      check: 11,
      of: FEDERAL_SUPPORT,
      rule: 'at least one source of federal support, or none of them (59-65), applies',
      fails: (e) => noneApplies(e, FEDERAL_SUPPORT),
    },
    {
      check: 12,
      of: [17, 16],
      rule: 'a child who was adopted before (16) has an age at adoption from 1 to 5',
      fails: (e) => e(16) === '1' && e(17) === '0',
    },
    {
      check: 13,
      of: [25, 5],
      rule: 'the manner of removal is determined once there has been a periodic review (5)',
      fails: (e) => e(5) !== '' && e(25) === '3',
    },
    {
      check: 15,
      of: [22],
      rule: 'the transaction is not before the removal (21)',
      fails: (e) => isBefore(e(22), e(21)),
    },
    {
      check: 16,
      of: [57],
      rule: 'the transaction is not before the discharge (56)',
      fails: (e) => isBefore(e(57), e(56)),
    },
    {
      check: 17,
      of: [56, 21],
      rule: 'the discharge is after the latest removal (21)',
      fails: (e) => isNotBefore(e(21), e(56)),
    },
    raceRule(18, 8),
    raceRule(18, 52, hasFosterCaretaker),
    raceRule(18, 54, hasFosterCouple),
  ],
};

const hasAdoptiveMother = (e: Lookup): boolean => isAmong(e(22), '123');
const hasAdoptiveFather = (e: Lookup): boolean => isAmong(e(22), '124');

function agencyRule(check: number, element: number, when: string): Consistency {
  return {
    check,
    of: [4, element],
    rule: `the state agency is involved when ${when} (${element})`,
    fails: (e) => e(element) === '1' && e(4) !== '1',
  };
}

export const ADOPTION_RULES: Rules = {
  requirements: [
    { of: [10], because: 'the child has special needs (9)', when: (e) => e(9) === '1' },
    { of: [23, 25, 26], because: 'there is an adoptive mother (22)', when: hasAdoptiveMother },
    { of: [24, 27, 28], because: 'there is an adoptive father (22)', when: hasAdoptiveFather },
  ],
  consistency: [
    ...[16, 17].map((parent) => ({
      check: 1,
      of: [parent, 5],
      rule: 'a birth parent was born before the child (5)',
      fails: (e: Lookup) => isNotBefore(e(parent), e(5).slice(0, 4)),
    })),
    {
      check: 2,
      of: [10, 9],
      rule: 'special needs (9) have a basis',
      fails: (e) => e(9) === '1' && e(10) === '0',
    },
    {
      check: 2,
      of: [10, ...DISABILITIES],
      rule: 'a medical basis has at least one type of disability (11-15)',
      fails: (e) => e(10) === '4' && noneApplies(e, DISABILITIES),
    },
    ...[19, 20].map((termination) => ({
      check: 3,
      of: [termination, 21],
      rule: 'parental rights end before the adoption is legalized (21)',
      fails: (e: Lookup) => isNotBefore(e(termination), e(21)),
    })),
    {
      check: 4,
      of: [36, 35],
      rule: 'the amount is zero when there is no subsidy (35)',
      fails: (e) => e(35) === '2' && Number(e(36)) !== 0,
    },
    {
      check: 4,
      of: [37, 35],
      rule: 'there is no title IV-E assistance when there is no subsidy (35)',
      fails: (e) => e(35) === '2' && e(37) !== '2',
    },
    agencyRule(5, 34, 'a public agency placed the child'),
    agencyRule(6, 31, 'a foster parent adopts'),
    agencyRule(7, 35, 'there is a subsidy'),
    raceRule(9, 7),
    raceRule(9, 25, hasAdoptiveMother),
    raceRule(9, 27, hasAdoptiveFather),
  ],
};
