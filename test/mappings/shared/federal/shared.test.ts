import { describe, expect, test } from 'vitest';
import { fitCell } from '../../../../mappings/shared/federal/cells.js';
import { countyWithFips, listCounties } from '../../../../mappings/shared/federal/counties.js';
import { percent, timeInWords } from '../../../../mappings/shared/federal/reports.js';

describe('counties', () => {
  test.each([
    ['37', 100],
    ['48', 254],
    ['24', 24],
    ['09', 8],
    ['72', 78],
    ['02', 30],
    ['51', 133],
  ])('state %s has %i in 2024', (state, count) => {
    expect(listCounties(state, '202401')).toHaveLength(count);
  });

  test('a renamed county is expected under the code of its time, and found under both', () => {
    const codes = (month: string) => listCounties('46', month).map(({ fips }) => fips);
    expect(codes('201504')).toContain('46113');
    expect(codes('201504')).not.toContain('46102');
    expect(codes('201505')).toContain('46102');
    expect(codes('201505')).not.toContain('46113');
    expect(['46113', '46102', '24002'].map((fips) => countyWithFips(fips)?.name)).toEqual([
      'Shannon County',
      'Oglala Lakota County',
      undefined,
    ]);
  });
});

test.each([
  ['150', 'rounded', 4, '0150'],
  ['$1,200.50', 'rounded', 5, '01201'],
  ['99.49', 'rounded', 4, '0099'],
  ['-5', 'rounded', 4, '-5'],
  ['', 'rounded', 4, ''],
  ['01', 'digits', 1, '1'],
  ['00', 'digits', 1, '0'],
  ['2.0', 'digits', 1, '2'],
  ['2.5', 'digits', 1, '2.5'],
  ['A111', 'key', 12, '00000000A111'],
  ['0001', 'key', 3, '0001'],
  ['123-45-6789', 'key', 9, '123456789'],
  ['2001-03-05', 'day', 8, '20010305'],
  ['3/5/2001', 'day', 8, '20010305'],
  ['2001-03-31', 'month', 6, '200103'],
  ['20010331', 'month', 6, '200103'],
  ['3/2001', 'month', 6, '200103'],
] as const)('the cell "%s" as %s in %i columns is "%s"', (cell, kind, width, expected) => {
  expect(fitCell(cell, kind, width)).toBe(expected);
});

test('figures are worded as in the bulletin', () => {
  expect(percent(2_800, 3_035)).toBe('92.25%');
  expect(timeInWords('2005-06-08T15:10:00')).toBe('Wednesday, 06/08/2005 03:10PM');
  expect(timeInWords('2005-06-09T00:05:00')).toBe('Thursday, 06/09/2005 12:05AM');
});
