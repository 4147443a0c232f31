import { span, type Element } from '../shared/federal/elements.js';
import { MISSING, OUT_OF_RANGE, type Block } from './block.js';
import { CONSISTENCY, isProtective } from './consistency.js';
import { element, LEVELS } from './elements.js';
import { SINCE } from './periods.js';
import type { Circumstances } from './ranges.js';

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

/** The file format check, for what shows only in a whole family. */
export function checkCompleteness(family: Block): void {
  if (family.fault) return;
  if (family.given(2) === '' && family.given(3) === '') family.fault = 'no-identifier';
  else if (family.inner.length === 0) family.fault = 'no-children';
  else for (const child of family.inner) if (child.inner.length === 0) child.fault ??= 'no-settings';
}

/** The data quality check: missing, then out of range, then consistency, each of what passed the one before. */
export function checkQuality(family: Block, limits: Limits): void {
  const circumstances = circumstancesOf(family, limits);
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
function circumstancesOf(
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
  for (const inner of block.inner) if (!inner.fault) checkElements(inner, family, circumstances);
}
