import { describe, expect, test } from 'vitest';
import { delimiting } from '../../../mappings/acf801/formats/delimiting.js';
import { errorsOf } from '../shared/federal/support.js';
import { april, assess, C, F, family, M, month, S } from './support.js';

const numbersIn = (report: string, pattern: RegExp) =>
  [...report.matchAll(pattern)].map(([, n]) => Number(n));
/** Families, children, settings and footnotes. */
const accepted = (report: string) =>
  numbersIn(report, /^(?:Families|Children|Settings|Footnotes): +(\d+)$/gm);
/** The six lines of the File Format Assessment. */
const formatFaults = (report: string) => numbersIn(report, /^ +(\d+) (?:Famil|Child|Setting)/gm);

describe('delimiters', () => {
  const awkward = F({ 2: 'F200704$&CSM001' }) + C({ 17: 'SSCC$0001' }) + S() + S() + C() + S();
  const file = month(
    M(2, '200704', '#Children & Families###'),
    awkward,
    family(),
    '07Fees & dues are left out',
  );

  test.each([
    ['all of them', file],
    ['no line ends', file.replaceAll('\r\n', '')],
    ['only line ends', file.replace(/[$&]\r\n/g, '\n')],
    ['no month end', file.replace('&\r\n', '')],
    ['none', file.replace(/[$&]\r\n/g, '')],
    ['blank padding and an end-of-file mark', `${file.replaceAll('\r\n', '    \r\n')}\x1a`],
    ['a record to a line', [M(2), F(), C(), S(), S(), C(), S(), F(), C(), S(), '07Fees'].join('\n')],
  ])('a file is read with %s', (_, content) => {
    const result = assess(content);
    expect(errorsOf(result)).toBe('');
    expect(accepted(result.report('summary'))).toEqual([2, 3, 4, 1]);
  });

  test('the records are the same however the text arrives', () => {
    const records = [M(300), ...Array.from({ length: 300 }, () => [F(), C(), S()]).flat()];
    const text = april(...Array.from({ length: 300 }, () => family()));
    for (const size of [1, 97, 9_000])
      expect([...delimiting.split(text.match(new RegExp(`[^]{1,${size}}`, 'g'))!)]).toEqual(records);
  });
});

describe.each([
  ['with delimiters', (file: string) => file],
  ['without them', (file: string) => file.replace(/[$&]\r\n/g, '')],
])('format errors %s', (_, shape) => {
  // prettier-ignore
  test.each([
    ['a short family', F().slice(0, -1) + C() + S(), [1, 0, 0, 0, 0, 0], [2, 2, 2]],
    ['a long family', `${F()}0${C()}${S()}${C()}${S()}`, [1, 0, 0, 0, 0, 0], [2, 2, 2]],
    ['a short child', F() + C().slice(0, -1) + S() + C() + S(), [0, 1, 0, 0, 0, 0], [3, 3, 3]],
    ['a long child', `${F()}${C()}0${S()}`, [0, 1, 0, 0, 0, 0], [3, 2, 2]],
    ['a child without its letter', F() + C().slice(1) + S(), [0, 1, 0, 0, 0, 0], [3, 2, 2]],
    ['a short setting', F() + C() + S().slice(0, -1) + S(), [0, 0, 1, 0, 0, 0], [3, 3, 3]],
    ['a long setting', `${family()}0`, [0, 0, 1, 0, 0, 0], [3, 3, 2]],
    ['a setting with a blank too many', `${family()} `, [0, 0, 1, 0, 0, 0], [3, 3, 2]],
    ['a setting without its letter', family() + S().slice(1), [0, 0, 1, 0, 0, 0], [3, 3, 3]],
    ['a setting without a child', F() + S(), [0, 1, 0, 0, 0, 0], [3, 2, 2]],
    ['a family without children', F(), [0, 0, 0, 1, 0, 0], [2, 2, 2]],
    ['a child without settings', F() + C() + C() + S(), [0, 0, 0, 0, 1, 0], [3, 3, 3]],
    ['a family without identifiers', family({ 2: '', 3: '' }), [0, 0, 0, 0, 0, 1], [2, 2, 2]],
  ])('%s', (_name, broken, faults, counts) => {
    const result = assess(shape(april(family(), broken, family())));
    expect(result).toMatchObject({ status: 'held', skippable: false });
    expect(formatFaults(result.report('summary'))).toEqual(faults);
    expect(accepted(result.report('summary'))).toEqual([...counts, 0]);
  });
});

test.each([
  ['its letter', family().slice(1)],
  ['its whole record', C() + S()],
])('a family that has lost %s is not joined to the one before', (_, broken) => {
  const report = assess(april(family(), broken)).report('summary');
  expect(formatFaults(report)).toEqual([1, 0, 0, 0, 0, 0]);
  expect(accepted(report)).toEqual([1, 1, 1, 0]);
});

describe('months', () => {
  const months = (...periods: string[]) =>
    periods.map((period) => month(M(1, period), family({ 1: period }))).join('');

  test('a quarter in order passes, and is reported month by month', () => {
    const result = assess(months('200710', '200711', '200712'));
    expect(result.status).toBe('ok');
    expect(result.report('summary').match(/Report Date: .*/g)).toEqual(
      ['OCTOBER', 'NOVEMBER', 'DECEMBER'].map((name) => `Report Date: ${name} 2007`),
    );
  });

  test.each([
    [months('200705', '200704', '200706'), 'chronological order'],
    [months('200704', '200705'), 'one month or the three months of a quarter'],
    [months('200705', '200706', '200707'), 'one month or the three months of a quarter'],
    [months('200704', '200704', '200704'), 'one month or the three months of a quarter'],
    [month(family()), 'the summary record is omitted'],
    ['', 'the summary record is omitted'],
    [month(M(1, '200713'), family()), 'a summary record has the wrong format'],
  ])('%#: $1', (file, expected) => {
    const result = assess(file);
    expect(errorsOf(result)).toContain(expected);
    expect(result.report('summary')).toContain(expected);
  });

  test.each([
    [1, {}, []],
    [3036, {}, ['warning family-count', 'warning small-sample']],
    [3036, { sample: 'true' }, ['warning small-sample']],
    [3036, { sample: 'false' }, ['error family-count']],
    [0, {}, ['warning family-count']],
  ])('one family under a summary of %i, with %o', (stated, settings, expected) => {
    const { findings } = assess(month(M(stated), family()), settings);
    const said = findings.filter(({ severity }) => severity !== 'note');
    expect(said.map(({ severity, code }) => `${severity} ${code}`)).toEqual(expected);
  });
});

test('a footnote on no element is not counted', () => {
  const result = assess(month(M(1), family(), '29No such element', '28Hours are those authorized'));
  expect(result.status).toBe('ok');
  expect(accepted(result.report('summary'))).toEqual([1, 1, 1, 1]);
});
