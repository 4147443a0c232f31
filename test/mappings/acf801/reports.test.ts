import { describe, expect, test } from 'vitest';
import { each, type Elements } from '../shared/federal/support.js';
import { april, assess, C, F, family, M, month, S } from './support.js';

const times = (count: number, record: string) => Array<string>(count).fill(record);

test("the summary report gives the figures of the bulletin's example", () => {
  const families = [
    family({ 5: '9', 6: '4', 16: '01' }),
    ...times(235, family({ 9: '00010' })),
    ...times(90, family({ 13: '' })),
    ...times(77, family({ 16: '01' })),
    family({ 16: '00' }),
  ];
  const report = assess(april(...families, ...times(3_036 - families.length, family()))).report('summary');
  expect(report.replace(/ +/g, ' ').split('\n')).toEqual(
    expect.arrayContaining([
      'State: Maryland',
      'Families receiving subsidized child care (per summary record): 3,036',
      '01: Rpt Period 0 0 0 0 3,036 100.00%',
      '07: Copay 0 0 235 235 3,035 92.25%',
      '09: Income 0 0 235 235 3,035 92.25%',
      '13: Housing/Cash 90 0 0 90 3,035 97.03%',
      '16: Family Size 0 1 77 78 3,036 97.43%',
      'Totals: 90 1 547 638',
    ]),
  );
});

describe('the detail report', () => {
  const file = april(
    F({ 2: '00000000000A111', 3: '333444555', 4: '24005', 9: '00010' }) +
      C({ 17: '333555666', 18: '', 21: '0', 24: '3', 25: '200705' }) +
      S({ 26: '' }) +
      S().slice(0, -1),
    family({ 2: 'HAS NO ERROR' }),
    family({ 2: '000000212345678', 4: '24001', 16: '01' }),
    F().slice(0, 7) + F().slice(16) + C() + S(),
  );

  test('lists the cases with errors by county, with each code under its element', () => {
    const lines = assess(file).report('detail').split('\n');
    expect(lines.filter((line) => /County$|^[FCS][ \d]/.test(line))).toEqual([
      'Allegany County',
      'F   24001 000000*****5678 *****5678            ...............f',
      'Baltimore County',
      'F   24005 00000000000A111 *****4555            d.....m.m.......',
      'C1                                  *****5666                   .1rrrrr2d',
      'S1                                                                        1..',
      'S2                                                                        Setting Format Wrong',
      'Unknown County',
      'F         record 12                            Family Format Wrong',
    ]);
    expect(lines).toContain('Rec FIPS  Case Number     Fam SSN   Child SSN  1234567890123456 789012345 678');
  });

  test('shows an SSN only when asked, and a finding never does', () => {
    expect(assess(file).report('detail')).not.toMatch(/333444555|333555666|212345678/);
    const shown = assess(file, { showSsn: 'true' });
    expect(shown.report('detail')).toMatch(/333444555[^]*333555666/);
    expect(JSON.stringify(shown.findings)).not.toMatch(/333444555|333555666|212345678|A111/);
  });
});

describe('cross-file checks', () => {
  const MARYLAND = [
    ...Array.from({ length: 24 }, (_, index) => 24_001 + 2 * index).filter((fips) => fips !== 24_007),
    24_510,
  ];

  /** The nth of 200 families that are unremarkable in every way. */
  function ordinary(n: number): Elements {
    const oneIn = (period: number, offset = 0) => (n % period === offset ? '1' : '0');
    return {
      ...{ 4: `${MARYLAND[n % 24]}`, 5: n % 5 ? '1' : '0', 6: `${1 + (n % 3)}`, 7: `00${10 + (n % 9)}` },
      ...{
        8: `20060${1 + (n % 9)}`,
        9: `0${1000 + n}`,
        ...each(10, 15, oneIn(5)),
        16: `0${4 + (n % 2)}`,
        18: oneIn(4),
      },
      ...{ 19: oneIn(4), 20: oneIn(4, 1), 21: oneIn(4, 2), 22: '1', 23: oneIn(4, 3), 24: `${1 + (n % 2)}` },
      ...{ 25: `200${n % 6}01`, 26: `0${Math.min(1 + (n % 5), 4)}`, 27: `0${200 + n}`, 28: `${100 + n}` },
    };
  }

  /** Gives `all` to every family but the first two, and those `few`. */
  function notices(all: Elements, few: Elements = all, settings = {}, stated = 200) {
    const families = Array.from({ length: 200 }, (_, n) => ({ ...ordinary(n), ...(n < 2 ? few : all) })).map(
      (values, n) => (n === 9 ? F(values) + (C(values) + S(values).repeat(3)).repeat(3) : family(values)),
    );
    return assess(month(M(stated), ...families), settings)
      .report('summary')
      .split('Cross File Checks\n\n')[1]!;
  }

  test('an ordinary month has none', () => {
    expect(notices({})).toBe('Nothing to note.\n');
  });

  test.each([6, 7, 8, 9, 10, 11, 13, 14, 15, 16, 18, 19, 20, 21, 23, 25, 26, 27, 28])(
    'element %i is all the same',
    (n) => {
      expect(notices({ [n]: ordinary(0)[n]! })).toContain(
        `Element ${`${n}`.padStart(2, '0')}: All records have the same value.`,
      );
    },
  );

  // prettier-ignore
  test.each([
    [5, '0', '1', 'indicate Single Parent status', 'singleParentBelow'],
    [11, '0', '1', 'indicate "TANF Income."', 'tanfBelow'],
    [13, '0', '1', 'indicate "Housing Voucher or Cash Assistance."', 'housingBelow'],
    [14, '0', '1', 'indicate "Assistance under the Food Stamp Act of 1977."', 'foodStampsBelow'],
    [18, '0', '1', 'indicate "Hispanic/Latino" ethnicity.', 'hispanicBelow'],
    [20, '0', '1', 'indicate "Asian" race.', 'asianBelow'],
    [21, '0', '1', 'indicate "Black or African American" race.', 'blackBelow'],
    [23, '0', '1', 'indicate "White" race.', 'whiteBelow'],
    [26, '05', '04', 'have Option 4: "Licensed/regulated center-based care" checked.', 'centerCareBelow'],
  ])('element %i has none or few', (n, no, yes, phrase, threshold) => {
    expect(notices({ [n]: no })).toContain(`None of the records ${phrase}`);
    expect(notices({ [n]: no }, { [n]: yes }).replace(/[\d.]+%/g, 'x%')).toContain(`Only x% of all records ${phrase}`);
    expect(notices({ [n]: no }, { [n]: yes }, { [threshold]: '0.5' })).not.toContain(phrase);
  });

  // prettier-ignore
  test.each<[Elements, Elements, RegExp]>([
    [{}, { 1: '200703' }, /01: Month\/Year of Report Period is not the same as that of the Summary record/],
    [{ 2: '' }, { 2: '' }, /02: No identifiers submitted/],
    [{ 4: '24003' }, { 4: '24001' }, /04: No data submitted for the following counties:[^]*\n +BALTIMORE +24005\n/],
    [{ 4: '24003' }, { 4: '24001' }, /04: 99\.00% of all records have the same FIPS code, Anne Arundel County/],
    [{ 6: '4' }, { 6: '5' }, /Option 1: "Employment[^]*Option 2: "Training[^]*Option 3: "Both[^]*99\.00% .* Option 4: "Protective/],
    [{ 6: '5' }, { 6: '4' }, /06: 99\.00% of all records indicate Option 5: "Other"/],
    [{ 8: '200704' }, {}, /Element 01 and Element 08 have the same value in 99\.00% of the records/],
    [{ 15: '0' }, { 15: '0' }, /15: None of the records indicate "Other Income Sources."/],
    [{ 15: '1' }, { 15: '0' }, /15: 99\.00% of all records indicate "Other Income Sources."/],
    [{ 19: '0' }, { 19: '1' }, /19: Only 0\.99% of all records indicate "American Indian or Alaskan Native" race/],
    [{ 24: '1' }, { 24: '1' }, /24: None of the records indicate Option \(2\): "Female"/],
    [{ 24: '1' }, { 24: '2' }, /24: 0\.99% of all records indicate Option 2: "Female"/],
    [{ 24: '2' }, { 24: '1' }, /24: 99\.00% of all records indicate Option 2: "Female"/],
    [{ 26: '04' }, {}, /Less than 10% .* Option 1: [^]*Less than 10% .* Option 2: [^]*Less than 10% .* Option 3: /],
  ])('%#: $2', (all, few, expected) => {
    expect(notices(all, few)).toMatch(expected);
  });

  test('those with an asterisk are not made on a sample', () => {
    const alike = { 4: '24003', ...each(18, 21, '1'), 23: '0' };
    expect(notices(alike, alike, {}, 3_036).split('\n').slice(2)).toEqual([
      'Element 23: All records have the same value.',
      '',
    ]);
  });

  test('whole records are checked for more children and more settings', () => {
    const missed = (record: string) =>
      assess(april(record))
        .report('summary')
        .match(/(?<=submitted no .*)(one|two) \w+/g);
    expect(missed(family())).toEqual(['one child', 'two children', 'one setting', 'two settings']);
    expect(missed(family() + S() + C() + S())).toEqual(['two children', 'two settings']);
  });
});
