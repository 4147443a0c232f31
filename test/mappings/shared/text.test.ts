import fc from 'fast-check';
import { expect, test } from 'vitest';
import { splitName, toAlpha } from '../../../mappings/shared/names.js';
import { toPlainUpper, zip5 } from '../../../mappings/shared/text.js';
import { ssnNumber } from '../../../src/common/values/ssn.js';

// The rules are loops, for speed. Each is held here to a pattern that says the same.

function agrees(pieces: string[], rule: (text: string) => unknown, pattern: (text: string) => unknown) {
  const texts = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 7 });
  const property = fc.property(texts, (text) => void expect(rule(text)).toEqual(pattern(text)));
  fc.assert(property, { seed: 1, numRuns: 3_000 });
}

test('an SSN has nine digits, and an area, a group and a serial that are issued', () => {
  for (const area of [
    '000',
    '001',
    '665',
    '666',
    '667',
    '899',
    '900',
    '999',
    '12',
    '1234',
    '1/3',
    '1:3',
    '１23',
  ])
    for (const group of ['00', '01', '10', ' 1'])
      for (const serial of ['0000', '0001', '1000', '9999']) {
        const ssn = area + group + serial;
        const isIssued = /^(?!000|666|9)\d{3}(?!00)\d\d(?!0000)\d{4}$/.test(ssn);
        expect(ssnNumber(ssn), ssn).toBe(isIssued ? Number(ssn) : -1);
      }
  expect(ssnNumber(null)).toBe(-1);
});

test('a ZIP code begins with five digits', () =>
  agrees(['0', '9', '323', ' ', '/', ':', '-'], zip5, (text) => /^ *(\d{5})/.exec(text)?.[1]));

test('plain text is in capitals, with single blanks', () =>
  agrees(['A', 'z', 'a', '`', '!', ' ', ' ', '\t'], toPlainUpper, (text) =>
    text.toUpperCase().replace(/\s+/g, ' ').trim(),
  ));

test('an alphabetic name has no punctuation', () =>
  agrees([...`AZa@[ -,.'\``], toAlpha, (text) =>
    text
      .toUpperCase()
      .replace(/['`.]/g, '')
      .replace(/[-, ]+/g, ' ')
      .trim(),
  ));

test('a name with a comma is a last name, a first and perhaps an initial', () =>
  agrees(
    ['A', 'Z', 'JO', '1', ' ', ' ', '.', ','],
    (text) => splitName(`DOE,${text}`, 'last-first'),
    (text) => {
      const [, first, middleInitial = ''] = /^(.*?)(?: ([A-Z])\.?)?$/.exec(toPlainUpper(text))!;
      return { last: 'DOE', first, middleInitial, guessed: false };
    },
  ));
