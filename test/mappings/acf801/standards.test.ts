import { expect, test } from 'vitest';
import { each, warningsOf, type Elements } from '../shared/federal/support.js';
import { april, assess, C, F, family, M, month, S } from './support.js';

/** The codes that the detail report puts under the elements, as in `7m 9m`. */
function codesIn(file: string, settings = {}) {
  const result = assess(file, settings);
  expect(result.status).toBe('ok');
  const firstElement: Record<string, number> = { F: 1, C: 17, S: 26 };
  const rows = result.report('detail').matchAll(/^([FCS])[ \d].* ([.12dpfmr]{3,16})$/gm);
  const codes = [...rows].flatMap(([, level, marks]) =>
    [...marks!].flatMap((mark, index) => (mark === '.' ? [] : [`${firstElement[level!]! + index}${mark}`])),
  );
  expect(warningsOf(result.findings).length > 0).toBe(codes.length > 0);
  return codes.map((code) => code.replace(/([12])$/, ':$1')).join(' ');
}

const codesOf = (changes: Elements, settings = {}) =>
  codesIn(
    month(M(1, /^\d{4}(0\d|1[0-2])$/.test(changes[1] ?? '') ? changes[1] : '200704'), family(changes)),
    settings,
  );

const PROTECTIVE = { 5: '9', 6: '4', 16: '01' };
const NO_MEANS = { 7: '', ...each(9, 15, '') };
const NO_RACE = each(19, 23, '');
const MEANS_MISSING = '7:1 9:1 10:1 11:1 12:1 13:1 14:1 15:1';

// prettier-ignore
const STANDARDS: [name: string, passing: Elements, failing: Elements, codes: string][] = [
  ['1 begins in April 1998', { 1: '199804' }, { 1: '199803' }, '1:2'],
  ['1 is no later than this year', { 1: '201212' }, { 1: '201301' }, '1:2'],
  ['1 is a month', { 1: '200712' }, { 1: '200713' }, '1:2'],
  ['3 is required before October 2000', { 1: '200010', 3: '' }, { 1: '200009', 3: '' }, '3:1'],
  ['3 has no area 000', { 3: '001010001' }, { 3: '000010001' }, '3:2'],
  ['3 has no area 666', { 3: '665010001' }, { 1: '201107', 3: '666010001' }, '3:2'],
  ['3 has no area 900', { 1: '201107', 3: '899010001' }, { 1: '201107', 3: '900010001' }, '3:2'],
  ['3 has no group 00', { 3: '212010001' }, { 3: '212000001' }, '3:2'],
  ['3 has no serial 0000', { 3: '212011000' }, { 3: '212010000' }, '3:2'],
  ['3 has no area from 728', { 3: '727010001' }, { 3: '728010001' }, '3:2'],
  ['3 has no area up to 763', { 3: '764010001' }, { 3: '763010001' }, '3:2'],
  ['3 has no area from 766', { 3: '765010001' }, { 3: '766010001' }, '3:2'],
  ['3 has no area 800 until July 2011', { 1: '201107', 3: '800010001' }, { 1: '201106', 3: '800010001' }, '3:2'],
  ["3 is anything when it is a child's", { ...PROTECTIVE, 3: 'CHILD0001' }, { 3: 'CHILD0001' }, '3:2'],
  ['4 is a real county', { 4: '46102' }, { 4: '24002' }, '4:2'],
  ['4 has a county', { 4: '12025' }, { 4: '24' }, '4:1'],
  ['5 is 0, 1 or 9', { 5: '0' }, { 5: '2' }, '5:2'],
  ['6 has emergency codes from October 2006', { 1: '200610', 6: '6' }, { 1: '200609', 6: '6' }, '6:2'],
  ['6 has the code 0 from October 2006', { 1: '200610', 6: '0' }, { 1: '200609', 6: '0' }, '6:2'],
  ['7 is up to 1000', { 1: '200609', 7: '0999', 27: '1000' }, { 1: '200609', 7: '1001' }, '7:2'],
  ['7 is up to 2000 from October 2006', { 1: '200610', 7: '1001', 27: '2000' }, { 7: '2001' }, '7:2'],
  ['7 and 9-15 are not asked of protective services', { 6: '4', ...NO_MEANS }, { 6: '5', ...NO_MEANS }, MEANS_MISSING],
  ['nor of protective services in an emergency', { 6: '9', 7: '9999', 10: '7' }, { 6: '0', 7: '9999', 10: '7' }, '7:2 10:2'],
  ['8 begins in 1970', { 8: '197001' }, { 8: '196912' }, '8:2'],
  ['9 is a number', { 9: '99999' }, { 9: '1500' }, '9:2'],
  ['10-15 are 0 or 1', each(10, 15, '1'), each(10, 15, '2'), '10:2 11:2 12:2 13:2 14:2 15:2'],
  ['16 exists from January 2002', { 1: '200112', 16: '' }, { 1: '200201', 16: '' }, '16:1'],
  ['16 is from 1', { 16: '99' }, { 16: '00' }, '16:2'],
  ['18 is required from fiscal 2000', { 1: '199909', 18: '' }, { 1: '199910', 18: '' }, '18:1'],
  ['19-23 are required from fiscal 2003', { 1: '200209', ...NO_RACE, 23: '1' }, { 1: '200210', ...NO_RACE, 23: '1' }, '19:1 20:1 21:1 22:1'],
  ['18-23 are 0 or 1', { 17: 'ANY THING', ...each(18, 23, '1') }, each(18, 23, '2'), '18:2 19:2 20:2 21:2 22:2 23:2'],
  ['24 is 1 or 2', { 24: '2' }, { 24: 'F' }, '24:2'],
  ['25 is within the oldest age', { 25: '199301' }, { 25: '199212' }, '25:2'],
  ['26 is from 01', { 26: '01' }, { 26: '00' }, '26:2'],
  ['26 is up to 11', { 26: '11' }, { 26: '12' }, '26:2'],
  ['27 is up to 1000 until October 2006', { 1: '200610', 27: '1001' }, { 1: '200609', 27: '1001' }, '27:2'],
  ['27 is up to 2000', { 27: '2000' }, { 27: '2001' }, '27:2'],
  ['27 is above 0 from October 2006', { 1: '200609', 6: '4', 27: '0000' }, { 1: '200610', 27: '0000' }, '27:2'],
  ['28 is from 1', { 28: '001' }, { 28: '000' }, '28:2'],
  ['28 is up to 12 a day', { 28: '360' }, { 28: '361' }, '28:2'],
  ['28 knows a leap year', { 1: '200802', 28: '348' }, { 1: '200702', 28: '337' }, '28:2'],
  ['the rest are always required', { 2: '' }, { 1: '', 4: '', 5: '', 6: '', 8: '', ...each(24, 28, '') }, '1:1 4:1 5:1 6:1 8:1 24:1 25:1 26:1 27:1 28:1'],
  ['d: assistance has started', { 8: '200704' }, { 8: '200705' }, '1d 8d'],
  ['d: the child has been born', { 25: '200704' }, { 25: '200705' }, '1d 25d'],
  ['p: a child as head is in protective services', { ...PROTECTIVE, 6: '9' }, { ...PROTECTIVE, 6: '1' }, '5p 6p'],
  ["p: a child as head gives the child's SSN, until October 2000", { ...PROTECTIVE, 1: '200010' }, { ...PROTECTIVE, 1: '200009' }, '3p 5p 17p'],
  ["p: a parent does not give the child's SSN", { ...PROTECTIVE, 1: '200009', 17: '212345678' }, { 1: '200009', 17: '212345678' }, '3p 5p 17p'],
  ['f: a child as head is a family of one', PROTECTIVE, { ...PROTECTIVE, 16: '02' }, '16f'],
  ['f: a family has a parent', { 16: '02' }, { 16: '01' }, '16f'],
  ['m: the co-payment is within the income', { 9: '00050' }, { 9: '00049' }, '7m 9m'],
  ['m: the co-payment is below the payments', { 27: '0051' }, { 27: '0050' }, '7m 27m'],
  ['r: a child has a race', { 21: '0', 22: '1' }, { 21: '0' }, '19r 20r 21r 22r 23r'],
  ['r: ethnicity will do before fiscal 2000', { 1: '199909', 18: '1', ...NO_RACE }, { 1: '199910', 18: '1', ...NO_RACE }, '19r 20r 21r 22r 23r'],
  ['r: but it must be yes', { 1: '199909' }, { 1: '199909', 21: '0' }, '18r 19r 20r 21r 22r 23r'],
  ['what is missing is not also inconsistent', {}, { 21: '', 9: '' }, '9:1 21:1'],
];

test.each(STANDARDS)('%s', (_, passing, failing, codes) => {
  expect(codesOf(passing)).toBe('');
  expect(codesOf(failing)).toBe(codes);
});

test("the state's own limits are settings", () => {
  expect(codesOf({}, { maxIncome: '1500', maxChildAge: '15' })).toBe('');
  expect(codesOf({}, { maxIncome: '1499', maxChildAge: '14' })).toBe('9:2 25:2');
  expect(() => codesOf({}, { maxIncome: 'plenty' })).toThrow('setting maxIncome: expected a whole number');
});

test('the payments and the children of a whole family are added up', () => {
  const children = C() + S({ 27: '0020' }) + S({ 27: '0020' }) + C() + S({ 27: '0020' });
  expect(codesIn(april(F({ 7: '0059', 16: '03' }) + children))).toBe('');
  expect(codesIn(april(F({ 7: '0060', 16: '02' }) + children))).toBe('7m 16f 27m 27m 27m');
});

test('a case number that stands in for the SSN is unique in its month', () => {
  const duplicates = (changes: Elements) =>
    warningsOf(assess(april(family(changes), family(changes))).findings);
  expect(duplicates({})).toEqual([]);
  expect(duplicates({ 3: '' })).toEqual(['duplicate 2']);
});
