import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toInstant } from '../../src/common/values/clock.js';
import { convertDate, isRealDate, parseDatePattern, readDate } from '../../src/common/values/dates.js';
import { parseWrittenDate } from '../../src/common/values/written-dates.js';

test("every reader of dates agrees with the language's own calendar", () => {
  const year = fc.oneof(fc.integer({ min: 1000, max: 9999 }), fc.constantFrom(1900, 2000, 2024, 2100));
  const days = fc.tuple(year, fc.nat(13), fc.oneof(fc.nat(32), fc.constant(29)));
  for (const [yyyy, month, day] of fc.sample(days, { seed: 1, numRuns: 2000 })) {
    const [MM, dd] = [month, day].map((number) => String(number).padStart(2, '0'));
    const iso = `${yyyy}-${MM}-${dd}`;
    const expected = new Date(Date.UTC(yyyy, month - 1, day)).toISOString().startsWith(iso) ? iso : undefined;
    expect(readDate(`${yyyy}${MM}${dd}`, 'yyyyMMdd')).toBe(expected);
    expect(readDate(`${MM}/${dd}/${yyyy}`, 'MM/dd/yyyy')).toBe(expected);
    expect(isRealDate(iso, parseDatePattern('yyyy-MM-dd'), 2000)).toBe(expected !== undefined);
  }
});

test('the caller says which hundred years a two-digit year is in', () => {
  expect(['691231', '700101'].map((text) => readDate(text, 'yyMMdd'))).toEqual(['2069-12-31', '1970-01-01']);
  expect(convertDate('690301', 'yyMMdd', 'yyyyDDD', 1940)).toBe('1969060');
  expect([1900, 2000].map((start) => isRealDate('000229', parseDatePattern('yyMMdd'), start))).toEqual([
    false,
    true,
  ]);
});

test('a conversion keeps the time, and refuses one that is not real', () => {
  expect(convertDate('0229 2359', 'MMdd HHmm', 'HH:mm dd/MM')).toBe('23:59 29/02');
  expect(convertDate('2400', 'HHmm', 'HH:mm')).toBeUndefined();
});

test.each([
  ['3/4/2004', undefined, { year: '2004', month: '03', day: '04' }],
  ['3/4/04', 'dmy', { year: '04', month: '04', day: '03' }],
  ['03.04.2004', undefined, { year: '2004', month: '03', day: '04', doubt: 'ambiguous' }],
  ['25/3/2004', undefined, { year: '2004', month: '25', day: '03', doubt: 'reversed' }],
  ['Thu, March 25th, 2004 12:05 AM', undefined, { year: '2004', month: '03', day: '25', time: '00:05:00' }],
  ['March 2004', undefined, { year: '2004', month: '03' }],
  ['Smarch 2004', undefined, undefined],
] as const)('takes %s apart, in the order %s', (text, order, parts) => {
  expect(parseWrittenDate(text, order)).toEqual(parts);
});

test('a wall time that is skipped falls an hour later, and one that is repeated is the first', () => {
  expect(toInstant('2007-03-11T02:30:00', 'America/New_York')).toEqual(new Date('2007-03-11T03:30:00-04:00'));
  expect(toInstant('2007-11-04T01:30:00', 'America/New_York')).toEqual(new Date('2007-11-04T01:30:00-04:00'));
});
