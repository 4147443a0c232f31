import { span, type Element } from '../../shared/federal/elements.js';
import { MISSING, OUT_OF_RANGE, type Block, type Inconsistency } from './block.js';
import { element, LEVELS } from './elements.js';
import { SINCE, type Circumstances } from './ranges.js';

type ElementRef = readonly [block: Block, element: number];
/** The elements that disagree. Each is marked and counted, and the warning stands on the first. */
type Conflict = readonly [ElementRef, ...ElementRef[]];

interface Consistency {
  readonly code: Inconsistency;
  readonly rule: string;
  conflicts(family: Block, period: string): readonly Conflict[];
}

function isProtective(reason: string, period: string): boolean {
  return reason === '4' || (reason === '9' && period >= SINCE.emergencies);
}

const RACES = [19, 20, 21, 22, 23] as const;
const ETHNICITY_AND_RACES = [18, ...RACES] as const;

const childIsHead = (family: Block): boolean => family.value(5) === '9';
const hasParent = (family: Block): boolean => family.value(5) === '0' || family.value(5) === '1';

/** An element as a number. An absent one is NaN, so that every comparison with it is false. */
const amount = (block: Block, number: number): number => parseInt(block.value(number), 10);

const conflictIf = (fails: boolean, ...places: Conflict): Conflict[] => (fails ? [places] : []);

/** The internal consistency standards of Technical Bulletin #3r-v2, under the codes of #9r. */
// prettier-ignore
const CONSISTENCY: readonly Consistency[] = [
  {
    code: 'd',
    rule: 'assistance starts no later than the report period (1)',
    conflicts: (family) => conflictIf(amount(family, 8) > amount(family, 1), [family, 8], [family, 1]),
  },
  {
    code: 'd',
    rule: 'a child is born no later than the report period (1)',
    conflicts: (family) =>
      family.accepted.flatMap((child) => conflictIf(amount(child, 25) > amount(family, 1), [child, 25], [family, 1])),
  },
  {
    code: 'p',
    rule: 'a child is the head of the family only when the reason for care (6) is protective services',
    conflicts: (family, period) =>
      conflictIf(
        childIsHead(family) && family.value(6) !== '' && !isProtective(family.value(6), period),
        [family, 5], [family, 6],
      ),
  },
  {
    code: 'p',
    rule: "before October 2000, the family's SSN is a child's (17) if, and only if, the child is its head (5)",
    conflicts(family, period) {
      if (period >= SINCE.optionalSsn || family.value(3) === '') return [];
      const namesakes = family.accepted.filter((child) => child.value(17) === family.value(3));
      const fails = namesakes.length > 0 ? hasParent(family) : childIsHead(family);
      const children = namesakes.length > 0 ? namesakes : family.accepted;
      return conflictIf(fails, [family, 3], [family, 5], ...children.map((child): ElementRef => [child, 17]));
    },
  },
  {
    code: 'm',
    rule: 'the co-payment is no more than the income (9)',
    conflicts: (family) => conflictIf(amount(family, 7) > amount(family, 9), [family, 7], [family, 9]),
  },
  {
    code: 'm',
    rule: 'the co-payment is less than the sum paid to the providers (27)',
    conflicts(family) {
      // A record that failed an earlier check has no amount, and then neither has the sum.
      if (family.inner.some(({ formatError }) => formatError)) return [];
      const settings = family.inner.flatMap((child) => child.inner);
      const paid = settings.reduce((sum, setting) => sum + amount(setting, 27), 0);
      return conflictIf(amount(family, 7) >= paid, [family, 7], ...settings.map((setting): ElementRef => [setting, 27]));
    },
  },
  {
    code: 'f',
    rule: 'a family headed by a child (5) has a size of 1',
    conflicts: (family) => conflictIf(childIsHead(family) && amount(family, 16) > 1, [family, 16]),
  },
  {
    code: 'f',
    rule: 'a family has at least one more member than it has children in care',
    conflicts: (family) => conflictIf(hasParent(family) && amount(family, 16) <= family.inner.length, [family, 16]),
  },
  {
    code: 'r',
    rule: 'at least one race (19-23) is yes; before October 1999, ethnicity (18) will do',
    conflicts(family, period) {
      const [first, ...others] = period < SINCE.ethnicity ? ETHNICITY_AND_RACES : RACES;
      const settles = (child: Block, race: number): boolean => child.value(race) === '1' || child.codes.has(race);
      return family.accepted
        .filter((child) => !settles(child, first) && !others.some((race) => settles(child, race)))
        .map((child) => [[child, first], ...others.map((race): ElementRef => [child, race])]);
    },
  },
];

export type Limits = Omit<Circumstances, 'childIsHead'>;

/** The co-payment and the income, which are not asked of a protective services case. */
const MEANS = [7, ...span(9, 15)];
const REASONS_WITH_MEANS = /[12356780]/;

function subjectElements(block: Block, period: string): readonly Element<Circumstances>[] {
  const { elements } = LEVELS[block.level];
  if (block.level !== 'family') return elements;
  const isExempt = isProtective(block.given(6), period);
  return elements.filter(({ number }) =>
    number === 16 ? period >= SINCE.familySize : !(isExempt && MEANS.includes(number)),
  );
}

/** The missing data standard. A family with neither element 2 nor 3 has already failed the format check. */
function isRequired(number: number, family: Block, period: string): boolean {
  if (number === 2 || number === 17) return false;
  if (number === 3) return period < SINCE.optionalSsn;
  if (MEANS.includes(number)) return REASONS_WITH_MEANS.test(family.given(6));
  if (number === 18) return period >= SINCE.ethnicity;
  return number < 19 || number > 23 || period >= SINCE.race;
}

/** The part of the file format check that needs a whole family. */
export function checkCompleteness(family: Block): void {
  if (family.formatError) return;
  if (family.given(2) === '' && family.given(3) === '') family.formatError = 'no-identifier';
  else if (family.inner.length === 0) family.formatError = 'no-children';
  else for (const child of family.inner) if (child.inner.length === 0) child.formatError ??= 'no-settings';
}

/** The data quality check: missing, then out of range, then consistency. Each step sees what passed the last. */
export function checkQuality(family: Block, limits: Limits): void {
  const circumstances = readCircumstances(family, limits);
  checkElements(family, family, circumstances);

  for (const { code, rule, conflicts } of CONSISTENCY) {
    for (const places of conflicts(family, circumstances.period)) {
      for (const [block, number] of places) block.mark(number, code);
      const [block, number] = places[0];
      block.warn(number, 'inconsistent', `inconsistent (${code}): ${rule}`);
    }
  }
}

/** A family is judged by the standards of its own period if it gives one, and else by those of its month. */
function readCircumstances(
  family: Block,
  { period, currentYear, maxChildAge, maxIncome }: Limits,
): Circumstances {
  const ofMonth = { period, currentYear, maxChildAge, maxIncome, childIsHead: family.given(5) === '9' };
  const own = family.given(1);
  return own !== period && element(1).range.holds(own, ofMonth) ? { ...ofMonth, period: own } : ofMonth;
}

function checkElements(block: Block, family: Block, circumstances: Circumstances): void {
  const { period } = circumstances;
  block.subject = subjectElements(block, period);
  for (const { number, range } of block.subject) {
    const value = block.given(number);
    // The bulletin has an unknown county left blank after the state's code.
    if (value === '' || (number === 4 && value.endsWith('   '))) {
      if (!isRequired(number, family, period)) continue;
      block.mark(number, MISSING);
      block.warn(number, 'missing', 'missing');
    } else if (range.holds(value, circumstances)) {
      block.pass(number, value);
    } else {
      block.mark(number, OUT_OF_RANGE);
      block.warn(number, 'out-of-range', `out of range: expected ${range.expected(circumstances)}`);
    }
  }
  for (const inner of block.inner) if (!inner.formatError) checkElements(inner, family, circumstances);
}
