import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { afcars } from '../../../mappings/afcars/formats/submission.js';
import { recodeFile } from '../../../src/tools/convert/recode.js';
import { check, writeContent } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import { checkWithReports, errorsOf, type Elements } from '../shared/federal/support.js';
import {
  adoption,
  adoptionFile,
  AGGREGATE,
  FOOTNOTE,
  foster,
  fosterFile,
  lines,
  NOW,
  summary,
} from './support.js';

const WHOLE = ['@', summary(1), foster(), '#', AGGREGATE, '$', summary(1), adoption(), FOOTNOTE];

function withDescriptor(bytes: Buffer) {
  const word = Buffer.alloc(4);
  word.writeUInt16BE(bytes.length + 4);
  return Buffer.concat([word, bytes]);
}
const variable = Buffer.concat(WHOLE.map((record) => withDescriptor(Buffer.from(record))));

test.each([
  ['CRLF lines', lines(...WHOLE)],
  ['lines with blanks after them', lines('@', ...WHOLE.slice(1).map((record) => record.padEnd(253)))],
  ['FB 253', WHOLE.map((record) => record.padEnd(253)).join('')],
  ['VB records', variable],
  ['VB blocks', withDescriptor(variable)],
])('a whole submission passes as %s', (_, content) => {
  expect(check(afcars, content, { now: NOW })).toMatchObject({ status: 'ok', read: 9, findings: [] });
});

test('a few blanks after a record do not stop the file', () => {
  expect(check(afcars, lines('@', `${summary(1)} `, `${foster()}  `), { now: NOW }).status).toBe('ok');
});

describe('format errors', () => {
  // prettier-ignore
  test.each([
    [lines('@', summary(2, { 5: 1 }), foster()), /Foster Care # of Records Not Equal to Summary #.*summary file: 2.*Actual # of records in file: 1/],
    [lines('$', summary(0, { 5: 1 }), adoption()), /Adoption # of Records Not Equal to Summary #.*file: 0.*file: 1/],
    [lines('@', summary(1, { 4: 1 }), foster()), /Inconsistent Summary File: Age 4 [^]*Inconsistent Summary File: Age 5 /],
    [lines('$', summary(1, {}), adoption()), /Inconsistent Summary File: Age 5 /],
    [fosterFile(foster().slice(0, 182)), /Incorrect foster care detailed record length. The file contained 182 characters, the correct record length for new race format is 197 characters for foster care./],
    [adoptionFile(adoption().slice(0, 96)), /Incorrect adoption detailed record length. The file contained 96 characters.* 111 characters for adoption./],
    [['@', summary(1), `${foster()}00`].map((record) => record.padEnd(253)).join(''), /contained 199 characters/],
    [fosterFile(`${foster()}0`), /contained 198 characters/],
    [fosterFile(foster({ 66: '' }).trimEnd()), /contained 192 characters/],
    [lines('@', summary(0).slice(0, 172)), /foster care summary record length.*172.*174/],
    [lines('@', foster()), /foster care summary is missing/],
    [lines('$', adoption()), /adoption summary is missing/],
    [lines(summary(1), foster()), /must begin with the delimiter/],
    [lines('@ ', summary(1), foster()), /no spaces after it/],
    [fosterFile(foster()) + lines('$'), /delimiter \(\$\) has no section/],
    [fosterFile(foster()) + lines('#') + adoptionFile(adoption()), /delimiter \(#\) has no section/],
    [adoptionFile(adoption()) + fosterFile(foster()), /in the order/],
    [fosterFile(foster()) + lines(FOOTNOTE) + adoptionFile(adoption()), /footnotes must come last/],
    [lines('#', AGGREGATE, AGGREGATE), /aggregate is one record/],
    [lines(FOOTNOTE), /no foster care, aggregate or adoption section/],
    ['', /no foster care, aggregate or adoption section/],
    [lines('@', summary(0, {}, '200104')), /CCYY03 or CCYY09/],
    [fosterFile(foster({ 2: '200109' })), /record 3, E02-PERIOD: expected 200103/],
    [fosterFile(foster()) + lines('$', summary(0, {}, '200009')), /record 5, E02-PERIOD: expected 200103/],
    [Buffer.from(fosterFile(foster({ 4: '\xe9' })), 'latin1'), /column 14: .*ASCII/],
  ])('%#: $1', (content, expected) => {
    const result = check(afcars, content, { now: NOW });
    expect(errorsOf(result)).toMatch(expected);
    expect(result).toMatchObject({ status: 'held', skippable: false });
  });

  test.each([1, 2, 3, 4])('a record without element %i stops the file', (number) => {
    for (const file of [fosterFile(foster({ [number]: '' })), adoptionFile(adoption({ [number]: '' }))]) {
      const result = check(afcars, file, { now: NOW });
      expect(errorsOf(result)).toMatch(new RegExp(`record 3, E0${number}-.*missing`));
      expect(result).toMatchObject({ status: 'held', skippable: false });
    }
  });

  test('EBCDIC is refused', () => {
    const ebcdic = Buffer.from(
      ['@', summary(1), foster()]
        .map((record) => record.padEnd(253))
        .join('')
        .split('')
        .map((character) => ({ '@': 0x7c, ' ': 0x40 })[character] ?? 0xf0 + Number(character)),
    );
    expect(errorsOf(check(afcars, ebcdic))).toContain('EBCDIC files will not be processed');
  });
});

test('a test file that is passed on stays a test file', () => {
  const folder = scratchFolder();
  const path = writeContent(join(folder, 'VVG1YY9.PAFC.SIM.IN.A2001.T010401.T0800'), lines(...WHOLE));
  const { outputs } = recodeFile(afcars, { path }, { path: join(folder, 'out') }, { now: NOW });
  expect(outputs[0]!.nameParts).toEqual({ mode: 'SIM', state: 'IN', period: 'A2001', submission: 'T' });
});

describe('the compliance report', () => {
  const children = (count: number, ...first: Elements[]) =>
    Array.from({ length: count }, (_, index) => foster({ 4: `A${index}`, ...first[index] }));
  const compliance = (file: string) => {
    const result = checkWithReports(afcars, file, { now: NOW });
    return { report: result.report('compliance'), codes: result.findings.map(({ code }) => code) };
  };

  test('fails an element at ten percent, and not below', () => {
    const failing = compliance(fosterFile(...children(10, { 7: '' })));
    expect(failing.report).toMatch(/07: Sex +1 +0 +0 +1 +10 +10\.00% +FAIL/);
    expect(failing.report).toMatch(/ 3 A0 +07M\n/);
    expect(failing.codes).toEqual(['missing', 'not-compliant']);
    const passing = compliance(fosterFile(...children(11, { 7: '3' })));
    expect(passing.report).toMatch(/07: Sex +0 +1 +0 +1 +11 +9\.09% +Pass/);
    expect(passing.codes).toEqual(['out-of-range']);
  });

  test('scores only the core elements of a short stay and of a removal before October 1995', () => {
    const stay = (day: string) => ({ 56: day, 57: day, 58: '1' });
    const removal = (day: string) => ({ 5: '20010101', 18: day, 21: day, 22: day });
    const { report } = compliance(
      fosterFile(
        ...children(4, stay('20001130'), stay('20001201'), removal('19950930'), removal('19951001')),
      ),
    );
    const subjects = (number: string) => new RegExp(`^${number}: .* (\\d+) +0\\.00%`, 'm').exec(report)?.[1];
    expect(['07', '42', '43', '66'].map(subjects)).toEqual(['4', '3', '3', '2']);
  });

  test('scores only the adoptions in which the agency was involved', () => {
    const independent = adoption({ 3: 'B', 4: '2', 6: '', 31: '0', 34: '4', 35: '2', 36: '00000', 37: '2' });
    expect(compliance(adoptionFile(adoption(), independent)).report).toMatch(
      /06: Sex +0 +0 +0 +0 +1 +0\.00% +Pass/,
    );
  });

  test('wants ninety percent of events entered within sixty days', () => {
    const late = { 22: '20010101' };
    expect(compliance(fosterFile(...children(10, late))).report).toMatch(
      /22: Removal transaction date +9 +10 +90\.00% +Pass/,
    );
    const lateDischarge = { 56: '20010101', 57: '20010303', 58: '1' };
    const { report, codes } = compliance(fosterFile(...children(10, late, late, lateDischarge)));
    expect(report).toMatch(/22: Removal transaction date +8 +10 +80\.00% +FAIL/);
    expect(report).toMatch(/57: .* 0 +1 +0\.00% +FAIL/);
    expect(codes.filter((code) => code === 'not-timely')).toHaveLength(2);
  });

  test('lists the format errors', () => {
    expect(compliance(lines('@', summary(2, { 5: 1 }), foster())).report).toMatch(
      /Format Errors\n\n.*Not Equal to Summary/,
    );
  });
});
