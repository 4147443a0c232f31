import { expect, test } from 'vitest';
import { patternToRegExp } from '../../src/gateway/routes/route.js';
import { formatTag, parseTag, tagNamesFor } from '../../src/format/model/tag.js';

const TIME = '2026-03-02T09:15:00';

test('a TAG is nine digits, the time and CRLF', () => {
  expect(formatTag(1234, TIME)).toBe('00000123420260302091500\r\n');
});

test.each([
  '00000012020260302091500\r\n',
  '00000012020260302091500',
  '12020260302091500\n',
  '000000120 20260302091500',
  '120,20260302091500',
  '120|20260302|091500',
  '120\t2026-03-02 09:15:00',
  '120;2026-03-02T09:15:00.250-05:00',
  '0000001202026-03-02T09:15:00Z',
  '120 2026-03-02T09:15',
  '120,2026-03-02-09.15.00.000000',
  '\ufeff120\r\n20260302091500\r\n\x1a',
])('reads %j', (text) => {
  expect(parseTag(Buffer.from(text))).toEqual({ count: 120, time: TIME, complete: true });
});

test.each([
  ['as an 80-byte card', 'f0f0f0f0f0f0f1f2f0f2f0f2f6f0f3f0f2f0f9f1f5f0f0' + '40'.repeat(57)],
  ['with separators and NL', 'f1f2f06bf2f0f2f660f0f360f0f2e3f0f97af1f57af0f015'],
])('reads EBCDIC %s', (_, hex) => {
  expect(parseTag(Buffer.from(hex, 'hex'))).toEqual({ count: 120, time: TIME, complete: true });
});

test('no beginning of a TAG passes for a whole one', () => {
  const whole = '00000012020260302091500';
  for (let length = 0; length < whole.length; length++) {
    expect(parseTag(Buffer.from(whole.slice(0, length)))?.complete, `${length} bytes`).toBeFalsy();
  }
});

test.each(['done', '120 20260230091500', '120 20260302251500', '-120 20260302091500'])(
  'refuses %j',
  (text) => {
    expect(parseTag(Buffer.from(text))).toBeUndefined();
  },
);

test('a TAG may replace the extension, unless a file has the bare name', () => {
  expect(tagNamesFor('A.TXT', () => false)).toEqual(['A.TXT.TAG', 'A.TXT.tag', 'A.TAG', 'A.tag']);
  expect(tagNamesFor('A.TXT', (name) => name === 'A')).toEqual(['A.TXT.TAG', 'A.TXT.tag']);
});

test.each([
  ['Daily-CLIENTS*.TXT', 'Daily-CLIENTS-0302.TXT', 'Daily-CLIENTS_TXT'],
  ['D[0-9]?.{csv,xlsx}', 'D12.xlsx', 'DA2.csv'],
  ['[!x]*(1)+', 'a(1)+', 'x(1)+'],
])('the pattern %s takes %s and not %s', (pattern, yes, no) => {
  expect([yes, no].map((name) => patternToRegExp(pattern).test(name))).toEqual([true, false]);
});
