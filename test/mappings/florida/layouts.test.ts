import { expect, test } from 'vitest';
import { floridaEligibility } from '../../../mappings/florida/formats/eligibility.js';
import { PROGRAMS } from '../../../mappings/florida/formats/program-codes.js';
import { placeFields } from '../../../src/record/layout/placement.js';

/** The number of columns and their total width for each screen, summed from section 1.3.7. */
const SCREENS = {
  MNCR: [2, 52],
  CRCC: [42, 369],
  CRIR: [10, 64],
  CRIS: [1, 1],
  CRDE: [1, 1],
  AICI: [2, 60],
  AIID: [2, 4],
  AIRE: [7, 7],
  AIPB: [1, 1],
  AIC: [1, 10],
  AIIC: [3, 12],
  ACES: [13, 64],
  ACFC: [18, 66],
  AIIA: [13, 27],
  'AIIA-AICZ': [9, 35],
  AIIM: [5, 5],
  'AIIM-AISA': [10, 44],
  AIMC: [6, 6],
  AIHH: [6, 9],
  AIAP: [30, 183],
  'AIAP-AIAE': [13, 166],
  AFMQ: [2, 2],
  ASEQ: [2, 2],
  'ASEQ-ASEV': [9, 43],
  AAAQ: [20, 20],
  'AAAQ-AALA': [8, 33],
  AFEQ: [3, 3],
  'AFEQ-AFEI': [22, 197],
  AFIQ: [28, 28],
  AFIC: [2, 2],
  AFRQ: [2, 2],
  AFSQ: [27, 27],
  AFDQ: [2, 2],
};

const fields = placeFields(floridaEligibility.records[0]);
const columns = fields.filter(({ item }) => item.name.startsWith('TPO-'));
const widthOf = (some: typeof fields) => some.reduce((sum, { length }) => sum + length, 0);

test('the 322 screen columns take 1,547 bytes, after the leading block', () => {
  expect([columns.length, widthOf(columns)]).toEqual([322, 1547]);
  expect(fields.slice(-322)).toEqual(columns);
});

test('the columns are grouped by screen, in the order printed', () => {
  const found = [...new Set(columns.map(({ path }) => path[0]))].map((screen) => {
    const own = columns.filter(({ path }) => path[0] === screen);
    return [screen, [own.length, widthOf(own)]];
  });
  expect(found).toEqual(Object.entries(SCREENS));
});

test.each([
  ['AIAP', 'TPO-PHONE-CHAR'],
  ['AFIQ', 'TPO-SWBFPR'],
])('%s has two separate columns named %s', (screen, name) => {
  expect(columns.filter(({ path, item }) => path[0] === screen && item.name === name)).toHaveLength(2);
});

test('the program table has the 96 codes of section 1.3.8', () => {
  expect(Object.keys(PROGRAMS)).toHaveLength(96);
  expect(PROGRAMS).toMatchObject({ MCE: 'MEDICAL EMERGENCY SHELTER', 'MS C': 'CONTINUING SSI MEDICAID' });
});
