import { describe, expect, test } from 'vitest';
import { afcars } from '../../../mappings/afcars/formats/submission.js';
import { check } from '../../support/mappings.js';
import { each, warningsOf, type Elements } from '../shared/federal/support.js';
import { adoption, adoptionFile, foster, fosterFile, lines, NOW, summary } from './support.js';

function warnings(file: string, settings = {}) {
  const result = check(afcars, file, { now: NOW, settings });
  expect(result.status).toBe('ok');
  return warningsOf(result.findings);
}

type Rule = [name: string, passing: Elements, failing: Elements, ...warnings: string[]];

const removedOn = (day: string): Elements => ({ 18: day, 21: day, 22: day, 23: day });
const LONG_STAY = removedOn('20000629');
const EARLY = { ...removedOn('20000101'), 5: '20000701', 58: '1' };
const TWICE = { 18: '20000101', 19: '02', 20: '20001031' };
const DISCHARGED = { 56: '20010301', 57: '20010301', 58: '1' };
const GROUP_HOME = { 41: '4', 49: '0', 50: '', 51: '0000', 52: '000000', 53: '0', 54: '', 55: '0' };
const SINGLE = { 49: '3', 51: '', 54: '000000', 55: '0' };

// prettier-ignore
const FOSTER_RULES: Rule[] = [
  ['check 1', { 3: '18003' }, { 3: '18002' }, 'out-of-range 3'],
  ['check 1, another state', { 3: '18003' }, { 3: '24003' }, 'out-of-range 3'],
  ['check 2', removedOn('20000630'), LONG_STAY, 'missing 5'],
  ['check 3', { ...LONG_STAY, 5: '20000630' }, { ...LONG_STAY, 5: '20000629' }, 'inconsistent 5'],
  ['check 4', { 10: '1', 14: '1' }, { 10: '1' }, 'inconsistent 10'],
  ['check 5', TWICE, { ...TWICE, 19: '01' }, 'inconsistent 20'],
  ['check 6', TWICE, { 19: '02' }, 'missing 20'],
  ['check 7', TWICE, { ...TWICE, 20: '20001101' }, 'inconsistent 20'],
  ['check 8', { 23: '20001101' }, { 23: '20001031' }, 'inconsistent 23'],
  ['check 9', { 28: '0', 40: '1' }, { 28: '0' }, 'inconsistent 26'],
  ['check 10', GROUP_HOME, { ...GROUP_HOME, 50: '1960', 53: '2' }, 'inconsistent 50', 'inconsistent 53'],
  ['check 11', { 63: '0', 65: '1' }, { 63: '0' }, 'inconsistent 59'],
  ['check 12', { 16: '1', 17: '5' }, { 16: '1', 17: '0' }, 'inconsistent 17'],
  ['check 12, blank', { 17: '' }, { 16: '1', 17: '' }, 'missing 17'],
  ['check 13', { 25: '3' }, { 25: '3', 5: '20010201' }, 'inconsistent 25'],
  ['check 14', { ...DISCHARGED, 58: '3', 47: '20010101', 48: '20010101' }, { ...DISCHARGED, 58: '3' }, 'missing 47', 'missing 48'],
  ['check 15', { 22: '20001101' }, { 22: '20001031' }, 'inconsistent 22'],
  ['check 15, blank', {}, { 22: '' }, 'missing 22'],
  ['check 16', DISCHARGED, { ...DISCHARGED, 57: '20010228' }, 'inconsistent 57'],
  ['check 16, blank', { 58: '' }, { 56: '20010301', 58: '' }, 'missing 57', 'missing 58'],
  ['check 17', { ...DISCHARGED, 56: '20001102', 57: '20001102' }, { ...DISCHARGED, 56: '20001101', 57: '20001101' }, 'inconsistent 56'],
  ['check 18, no race', { 8: '000001' }, { 8: '000000' }, 'inconsistent 8'],
  ['check 18, unable and known', { 8: '101010' }, { 8: '100001' }, 'inconsistent 8'],
  ['check 18, caretakers', SINGLE, { 52: '000000', 54: '000011' }, 'inconsistent 52', 'inconsistent 54'],
  ['a foster couple', SINGLE, { ...SINGLE, 49: '2', 54: '', 55: '' }, 'missing 51', 'missing 54', 'missing 55'],
  ['a foster home', { ...each(49, 55, ''), 41: '7' }, each(49, 55, ''), 'missing 49'],
  ['principal caretakers', { 44: '5', 45: '' }, { 44: '1', 45: '0000' }, 'missing 45', 'missing 46'],
  ['timeliness', { 22: '20001231' }, { 22: '20010101' }, 'late-entry 22'],
  ['a discharge after the period', { 56: '20010331', 57: '20010402', 58: '1' }, { 56: '20010401', 57: '20010402', 58: '1' }, 'outside-period 56'],
  ['a removal after the period', removedOn('20010331'), removedOn('20010401'), 'outside-period 18', 'outside-period 21', 'outside-period 23'],
  ['a review and a termination after the period', { 5: '20010331', 47: '20010331' }, { 5: '20010401', 47: '20010401' }, 'outside-period 5', 'outside-period 47'],
  ['a discharge before the previous period', { ...EARLY, 56: '20000401', 57: '20000401' }, { ...EARLY, 56: '20000331', 57: '20000401' }, 'outside-period 56'],
  ['a removal before the birth', { 18: '19960110' }, { 18: '19960109' }, 'date-order 18'],
  ['a first removal after the latest', {}, { 18: '20001102' }, 'date-order 21'],
  ['a discharge before the first removal', TWICE, { ...TWICE, 20: '19991231' }, 'date-order 20'],
  ['a placement after the discharge', { ...DISCHARGED, 23: '20010301' }, { ...DISCHARGED, 23: '20010302' }, 'date-order 56'],
  ['a blank code', {}, { 7: '' }, 'missing 7'],
  ['a letter for a code', { 7: '2' }, { 7: 'F' }, 'out-of-range 7'],
  ['a date', { 18: '20000229' }, { 18: '19990229' }, 'out-of-range 18'],
  ['a year', { 45: '2001' }, { 45: '2002' }, 'out-of-range 45'],
  ['an amount that is not zero-filled', { 66: '00000' }, { 66: '525' }, 'out-of-range 66'],
  ['half a race', {}, { 8: '001' }, 'out-of-range 8'],
  ['a code of the research data set', { 42: '1' }, { 42: '3' }, 'doubtful-code 42'],
  ['a bad value is not also inconsistent', {}, { 28: '7' }, 'out-of-range 28'],
];

const PRIVATE = { 4: '2', 31: '0', 32: '1', 34: '2', 35: '2', 36: '00000', 37: '2' };
const NO_FATHER = { 24: '', 27: '', 28: '' };
const NO_MOTHER = { 23: '', 25: '', 26: '' };

// prettier-ignore
const ADOPTION_RULES: Rule[] = [
  ['check 1', { 16: '', 17: '0000' }, { 16: '1996', 17: '1997' }, 'inconsistent 16', 'inconsistent 17'],
  ['check 2, blank', { 9: '2', 10: '' }, { 10: '' }, 'missing 10'],
  ['check 2, no basis', { 9: '2', 10: '0' }, { 10: '0' }, 'inconsistent 10'],
  ['check 2, medical', { 10: '4', 15: '1' }, { 10: '4' }, 'inconsistent 10'],
  ['check 3', { 19: '20010131' }, { 19: '20010201', 20: '' }, 'missing 20', 'inconsistent 19'],
  ['check 4', { 35: '2', 36: '00000', 37: '2' }, { 35: '2' }, 'inconsistent 36', 'inconsistent 37'],
  ['check 5', PRIVATE, { ...PRIVATE, 34: '1' }, 'inconsistent 4'],
  ['check 6', PRIVATE, { ...PRIVATE, 31: '1' }, 'inconsistent 4'],
  ['check 7', { 36: '00000' }, { ...PRIVATE, 35: '1' }, 'inconsistent 4'],
  ['check 8, mother', { ...NO_MOTHER, 22: '4' }, { ...NO_MOTHER, 22: '3' }, 'missing 23', 'missing 25', 'missing 26'],
  ['check 8, father', { ...NO_FATHER, 22: '3' }, { ...NO_FATHER, 22: '2' }, 'missing 24', 'missing 27', 'missing 28'],
  ['an adoption after the period', { 21: '20010331' }, { 21: '20010401' }, 'outside-period 21'],
  ['check 9', { 22: '3', 27: '000000' }, { 7: '000011', 25: '000000', 27: '000000' }, 'inconsistent 7', 'inconsistent 25', 'inconsistent 27'],
];

describe.each([
  ['foster care', FOSTER_RULES, (changes: Elements) => fosterFile(foster(changes))],
  ['adoption', ADOPTION_RULES, (changes: Elements) => adoptionFile(adoption(changes))],
])('%s', (_, rules, fileWith) => {
  test.each(rules)('%s', (_name, passing, failing, ...expected) => {
    expect(warnings(fileWith(passing))).toEqual([]);
    expect(warnings(fileWith(failing))).toEqual(expected);
  });
});

// prettier-ignore
const HIGHEST_CODES = {
  foster: { ...each(11, 15, 1), ...each(26, 40, 1), ...each(59, 65, 1), 7: 2, 9: 3, 10: 3, 16: 3, 17: 5, 25: 3, 41: 8, 42: 3, 43: 7, 44: 5, 49: 5, 53: 3, 55: 3, 58: 8 },
  adoption: { ...each(11, 15, 1), ...each(29, 32, 1), 4: 2, 6: 2, 8: 3, 9: 3, 10: 5, 18: 3, 22: 5, 26: 3, 28: 3, 33: 3, 34: 5, 35: 3, 37: 3 },
};

test.each(['foster', 'adoption'] as const)(
  'every %s code is in range up to its highest, and no further',
  (kind) => {
    const highest = Object.entries(HIGHEST_CODES[kind]);
    const outOfRange = (step: number) => {
      const changes = Object.fromEntries(highest.map(([number, code]) => [number, String(code + step)]));
      const file = kind === 'foster' ? fosterFile(foster(changes)) : adoptionFile(adoption(changes));
      return warnings(file).filter((warning) => warning.startsWith('out-of-range'));
    };
    expect(outOfRange(0)).toEqual([]);
    expect(outOfRange(1)).toEqual(highest.map(([number]) => `out-of-range ${number}`));
  },
);

test('an agency code that ACF assigned passes once it is listed', () => {
  expect(warnings(fosterFile(foster({ 3: '18900' })), { agencyCodes: '18900,18901' })).toEqual([]);
});

test("a record of another state than the submission's is pointed out", () => {
  expect(warnings(fosterFile(foster()), { state: 'OH' })).toEqual(['out-of-range 1', 'out-of-range 3']);
});

test('a repeated record number is pointed out', () => {
  expect(warnings(fosterFile(foster(), foster()))).toEqual(['duplicate']);
  expect(warnings(fosterFile(foster({ 4: '00000000000A' }), foster({ 4: 'a' })))).toEqual(['duplicate']);
});

test('a missing or impossible birth date counts in the total and in no age group', () => {
  const children = [foster({ 6: '' }), foster({ 4: '2', 6: '19960230' }), foster({ 4: '3', 6: '1996011' })];
  expect(warnings(lines('@', summary(3, {}), ...children))).toEqual([
    'missing 6',
    'out-of-range 6',
    'out-of-range 6',
  ]);
});
