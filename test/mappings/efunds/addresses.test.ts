import ExcelJS from 'exceljs';
import { expect, test } from 'vitest';
import { stateByPrefix } from '../../../mappings/efunds/rules/zip-prefixes.js';
import { head, regular, site } from './support.js';

const at = (cityState: string, zip: string) => head('open', { cityState, zip });

test.each([
  ['RALEIGH NC', '', '20', 'ZIP CODE WAS EQUAL TO SPACES'],
  ['RALEIGH NC', '27G03', '21', 'ZIP CODE WAS NOT NUMERIC'],
  ['RALEIGH NC 276', '27603', '22', 'ZIP IN CITY-STATE WAS INVALID'],
  ['RALEIGH NC', '26901', '23', 'ZIP CODE WAS NOT FOUND IN TABLE'],
  ['RALEIGH NC', '2760', '23', 'ZIP CODE WAS NOT FOUND IN TABLE'],
  ['RALEIGH SC', '27603', '24', 'ZIP CODE AND STATE DO NOT AGREE'],
  ['RALEIGH NC', '33101', '24', 'ZIP CODE AND STATE DO NOT AGREE'],
  ['RALEIGH NC 27604', '27603', '25', 'ZIP RECEIVED NOT = TO ZIP IN CITY-STATE'],
  ['', '27603', '30', 'CITY STATE LINE WAS EMPTY'],
  ['NONE', '27603', '31', 'CITY STATE LINE WAS EQUAL TO NONE'],
  ['RALEIGH', '27603', '33', 'CITY AND/OR STATE ARE MISSING'],
  ['ROCKY MT', '27801', '33', 'CITY AND/OR STATE ARE MISSING'],
  ['27603', '27603', '33', 'CITY AND/OR STATE ARE MISSING'],
  ['NC', '27603', '34', 'CITY NAME IS MISSING'],
  ['MIAMI FL', '33101', '35', 'INVALID STATE CODE'],
])('"%s" with ZIP "%s" is error %s, and no account is set up', async (cityState, zip, code, wording) => {
  const result = await site()({ cases: [at(cityState, zip)], issuances: [regular('1')] });
  expect(result).toMatchObject({ status: 'ok', errorCodes: [code], written: 0 });
  expect(result.findings[0]!.message).toContain(wording);
});

test('error 35 is corrected from the ZIP code, for each of the five states', async () => {
  const result = await site()({
    cases: ['27603', '29201', '37201', '30303', '23219'].map((zip) => at('ANY TOWN XX', zip)),
  });
  expect(result.cardholders('CITY', 'STATE')).toEqual(
    ['NC', 'SC', 'TN', 'GA', 'VA'].map((state) => `ANY TOWN ${state}`),
  );
  expect(result.findingCounts[0]).toMatchObject({ severity: 'warning', code: '35', count: 5 });
});

test('valid addresses pass in the forms that people key', async () => {
  const result = await site()({
    cases: [
      at('ROCKY MT NC', '27801'),
      at('Raleigh, N.C. 27603', '27603-1234'),
      at('WINSTON SALE NC', '271011234'),
    ],
  });
  expect(result.findings).toEqual([]);
  expect(result.cardholders('CITY', 'ZIP')).toEqual([
    'ROCKY MT 278010000',
    'RALEIGH 276031234',
    'WINSTON SALE 271011234',
  ]);
});

test('the valid states are a setting', async () => {
  const result = await site()({ cases: [at('HELENA MT', '59601')], settings: { validStates: 'MT,ID' } });
  expect(result.cardholders('CITY', 'STATE')).toEqual(['HELENA MT']);
});

test("a site's own ZIP table stays in force until it gives another", async () => {
  const night = site();
  const cases = [at('RALEIGH NC', '27603'), { ...at('RALEIGH NC', '27699'), caseId: '2' }];
  expect((await night({ cases, zips: 'zip,state\n27603,NC\n' })).errorCodes).toEqual(['23']);
  expect((await night({ cases })).errorCodes).toEqual(['23']);
  expect((await night({ cases, zips: 'zip,state\n27603,VA\n27699,NC\n' })).errorCodes).toEqual(['24']);
  expect((await night({ cases, zips: 'zip,state\n' })).errorCodes).toEqual([]);
});

test('the address error report has the addresses, and the findings do not', async () => {
  const result = await site()({
    cases: [
      { ...at('RALEIGH SC', '27603'), caseId: '2' },
      at('RALEIGH XX', '27603'),
      at('RALEIGH NC', '27603'),
    ],
  });
  const workbook = await new ExcelJS.Workbook().xlsx.readFile(
    result.reports.find(({ name }) => name.includes('address-errors'))!.path,
  );
  const rows = workbook.worksheets[0]!.getSheetValues().slice(2) as string[][];
  expect(rows.map((cells) => cells.slice(-5))).toEqual([
    ['RALEIGH SC', '27603', '24', 'ZIP CODE AND STATE DO NOT AGREE', 'NOT SENT'],
    ['RALEIGH XX', '27603', '35', 'INVALID STATE CODE', 'STATE SET TO NC'],
  ]);
  expect(JSON.stringify(result.findings)).not.toMatch(/RALEIGH|27603|EXAMPLE|CASE ST/i);
});

test.each(
  Object.entries({
    '00501': 'NY',
    '00901': 'PR',
    '05501': 'MA',
    '20101': 'VA',
    '20500': 'DC',
    '24651': 'VA',
    '24701': 'WV',
    '27006': 'NC',
    '28906': 'NC',
    '29926': 'SC',
    '31901': 'GA',
    '32004': 'FL',
    '38501': 'TN',
    '38601': 'MS',
    '39901': 'GA',
    '73301': 'TX',
    '83414': 'WY',
    '99950': 'AK',
    '00000': undefined,
    '21300': undefined,
  }),
)('%s is in %s', (zip, state) => {
  expect(stateByPrefix(zip)).toBe(state);
});
