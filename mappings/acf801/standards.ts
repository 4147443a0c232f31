import { span } from '../federal/elements.js';
import { MISSING, OUT_OF_RANGE, type Block } from './block.js';
import { CONSISTENCY, isProtective } from './consistency.js';
import { element, LEVELS } from './elements.js';
import { SINCE } from './periods.js';
import type { Circumstances } from './ranges.js';

export type Limits = Omit<Circumstances, 'childIsHead'>;

/** The co-payment and the income, which are not asked of a protective services case. */
const MEANS = [7, ...span(9, 15)];
const REASONS_WITH_MEANS = /[12356780]/;

function isSubject(number: number, family: Block, period: string): boolean {
  if (MEANS.includes(number)) return !isProtective(family.given(6), period);
  return number !== 16 || period >= SINCE.familySize;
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
  const ofMonth = { ...limits, childIsHead: family.given(5) === '9' };
  const ownPeriod = family.given(1);
  const circumstances = element(1).range.holds(ownPeriod, ofMonth)
    ? { ...ofMonth, period: ownPeriod }
    : ofMonth;
  const children = family.accepted;
  for (const block of [family, ...children, ...children.flatMap((child) => child.accepted)])
    checkElements(block, family, circumstances);

  for (const { code, rule, conflicts } of CONSISTENCY) {
    for (const places of conflicts(family, circumstances.period)) {
      for (const [block, number] of places) block.mark(number, code);
      const [block, number] = places[0];
      block.warn(number, 'inconsistent', `inconsistent (${code}): ${rule}`);
    }
  }
}

function checkElements(block: Block, family: Block, circumstances: Circumstances): void {
  const { period } = circumstances;
  for (const { number, range } of LEVELS[block.level].elements) {
    if (!isSubject(number, family, period)) continue;
    block.subject.push(number);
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
}
