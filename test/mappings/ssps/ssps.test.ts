import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ExcelJS from 'exceljs';
import { describe, expect, test } from 'vitest';
import { movec } from '../../../mappings/ssps/formats/movec.js';
import { sspsSubmission } from '../../../mappings/ssps/ssps-submission.js';
import { crossdock } from '../../support/cli.js';
import { check, map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';

/** Each column's heading, a value as it is typed, and that value in the file at the document's width. */
const CHILD = [
  ['RUN DATE', new Date('2004-03-25'), '20040325'],
  ['CASE NO', 'S1234567', 'S1234567  '],
  ['CASE NAME', ' Sample Alex K ', 'Sample Alex K'.padEnd(28)],
  ['CASE RESP LOCAL OFFICE', 'OCM', 'OCM'],
  ['CASE RESP UNIT', '90B', '90B  '],
  ['CASE RESP WORKER', 5, '005  '],
  ['CHILD LAST NAME', 'Sample', 'Sample'.padEnd(17)],
  ['CHILD FIRST NAME', 'Robin', 'Robin     '],
  ['CHILD MIDINIT', 'K', 'K'],
  ['CHILD DOB', '7/4/1998', '19980704'],
  ['CHILD CIN', null, '        '],
  ['CHILD SEX', 'F', 'F'],
  ['AUTH AGCY', 'U12', 'U12'],
  ['AGCY PLACEMNT DATE', 20030115, '20030115'],
  ['CHILD ID', 'C1765A', 'C1765A    '],
  ['DISTRICT', 66, '66'],
  ['MINOR CHILD IND', null, ' '],
  ['AGCY UNIT', '39F', '39F'],
  ['AGCY WORKER', '006', '006'],
  ['CID', '20021130', '20021130'],
] as const;

const MOVEMENT = [
  ['AUTH AGCY', 'B06', 'B06'],
  ['RUN DATE', '20040325', '20040325'],
  ['REC TYPE', 'C', 'C'],
  ['CHILD ID', 'C1765A', 'C1765A    '],
  ['FACILITY ID', 'OA345678', 'OA345678'],
  ['LOD', 2, '2 '],
  ['FROM DT', '20040201', '20040201'],
  ['TO DT', '20040229', '20040229'],
  ['PLACEMNT DATE', '20030115', '20030115'],
  ['AGCY STATUS', 'FD', 'FD '],
  ['EFBH', 'N', 'N'],
  ['DRC GE', 'N', 'N'],
  ['DISTRICT', '66', '66'],
  ['OCFS JDPINS', null, ' '],
  ['PROGRAM TYPE', 'R', 'R'.padEnd(30)],
  ['ADMIN RATE', 25.5, '025.50'],
  ['PASSTHRU', '$14.10', '014.10'],
  ['CLOTHING', null, '      '],
  ['CAREDAYS', 29, '029'],
  ['AMOUNT', '1,148.40', '01148.40'],
  ['FOSTER PARENT NAME', 'Tester, Dana', 'Tester, Dana'.padEnd(28)],
] as const;

type Sheet = typeof CHILD | typeof MOVEMENT;
type Changes = Record<string, string | number>;

const lineOf = (sheet: Sheet, changes: Changes = {}) =>
  `${sheet.map(([name, , stored]) => changes[name] ?? stored).join('')}\r\n`;

async function submit(children: Changes[], movements: Changes[]) {
  const folder = scratchFolder();
  const workbook = new ExcelJS.Workbook();
  for (const [name, sheet, rows] of [
    ['MOVEC', MOVEMENT, movements],
    ['DEMOC', CHILD, children],
  ] as const) {
    const typed = rows.map((changes) => sheet.map(([heading, value]) => changes[heading] ?? value));
    workbook.addWorksheet(name).addRows([sheet.map(([heading]) => heading), ...typed]);
  }
  workbook.addWorksheet('DEMOC Reference').addRow(['Name', 'Max Length']);
  await workbook.xlsx.writeFile(join(folder, 'roster.xlsx'));
  mkdirSync(join(folder, 'out'));
  return {
    folder,
    ...crossdock(folder, 'map', 'ssps-submission', '--in', 'workbook=roster.xlsx', '-o', 'out'),
  };
}

test("the agency's workbook gives both files", async () => {
  const { folder, status } = await submit([{}], [{}]);
  expect(status).toBe(0);
  expect([lineOf(CHILD).length, lineOf(MOVEMENT).length]).toEqual([142 + 2, 151 + 2]);
  expect(readFileSync(join(folder, 'out/DEMOC-Formatted.txt'), 'utf8')).toBe(lineOf(CHILD));
  expect(readFileSync(join(folder, 'out/MOVEC-Formatted.txt'), 'utf8')).toBe(lineOf(MOVEMENT));
});

test('every error is reported at once, with its sheet and cell', async () => {
  const children = [
    { 'CHILD FIRST NAME': 'Bartholomew', 'CHILD SEX': 'X' },
    { 'CASE RESP UNIT': '90BB', 'CHILD DOB': '2/30/1998' },
  ];
  const { folder, status, output } = await submit(children, [{ LOD: 4, CAREDAYS: 28 }]);
  expect(status).toBe(1);
  for (const cell of ['DEMOC!H2', 'DEMOC!L2', 'DEMOC!E3', 'DEMOC!J3', 'MOVEC!F2', 'MOVEC!S2', 'MOVEC!T2']) {
    expect(output).toContain(cell);
  }
  expect(output).not.toContain('Bartholomew');
  expect(readdirSync(join(folder, 'out'))).toEqual([]);
});

test('an unreadable cell hides no billing error, and an unreadable rate causes none', async () => {
  const { output } = await submit([{}], [{ 'RUN DATE': 'soon', CAREDAYS: 28 }, { 'ADMIN RATE': 'n/a' }]);
  expect(output.match(/(?<=^error.*MOVEC!)\w+/gm)).toEqual(['B2', 'S2', 'T2', 'P3']);
});

test('a sheet saved as CSV is written by itself', () => {
  const folder = scratchFolder();
  writeFileSync(
    join(folder, 'movec.csv'),
    [0, 2].map((part) => MOVEMENT.map((column) => `"${String(column[part]).trim()}"`).join()).join('\n'),
  );
  expect(crossdock(folder, 'write', 'movec.csv', '--format', 'ssps.movec', '-o', '.').status).toBe(0);
  expect(readFileSync(join(folder, 'MOVEC-Formatted.txt'), 'utf8')).toBe(lineOf(MOVEMENT));
  expect(existsSync(join(folder, 'DEMOC-Formatted.txt'))).toBe(false);
});

describe('billing', () => {
  const noRates = { 'ADMIN RATE': '000.00', PASSTHRU: '      ' };
  const unbilled = { ...noRates, CAREDAYS: '000', AMOUNT: '00000.00' };
  test.each([
    [{ 'REC TYPE': 'R' }, []],
    [{ 'REC TYPE': 'T', 'OCFS JDPINS': 'P' }, []],
    [{ 'REC TYPE': 'A', ...unbilled }, []],
    [{ 'REC TYPE': 'W', ...noRates, CAREDAYS: '   ', AMOUNT: '        ' }, []],
    [{ 'REC TYPE': 'W' }, ['care-days']],
    [{ 'REC TYPE': 'D', ...unbilled }, ['care-days']],
    [{ 'TO DT': '20040228' }, ['care-days']],
    [{ 'TO DT': '20040131' }, ['date-order']],
    [{ 'REC TYPE': 'W', ...unbilled, CLOTHING: '001.00' }, ['unbilled-rate']],
    [{ 'RUN DATE': '20040401' }, ['service-month']],
    [{ 'RUN DATE': '20040401', 'REC TYPE': 'H', ...unbilled }, ['service-month']],
    [{ 'RUN DATE': '20040401', 'REC TYPE': 'R' }, []],
    [{ 'RUN DATE': '20040229', 'REC TYPE': 'R' }, ['service-month']],
    [{ 'FROM DT': '20040202', 'TO DT': '20040301' }, ['service-month']],
    [{ 'RUN DATE': '20040105', 'FROM DT': '20031201', 'TO DT': '20031229' }, []],
    [{ 'PLACEMNT DATE': '20040202' }, ['date-order']],
    [{ EFBH: 'Y', 'PLACEMNT DATE': '20031202' }, []],
    [{ EFBH: 'Y', 'PLACEMNT DATE': '20031201' }, ['emergency-stay']],
    [{ EFBH: 'Y', 'PLACEMNT DATE': '        ' }, ['emergency-stay']],
    [{ EFBH: 'Y', 'REC TYPE': 'D' }, []],
    [{ AMOUNT: '01148.41' }, ['amount']],
    [{ CLOTHING: '001.00', AMOUNT: '01177.40' }, []],
  ])('%j gives %j', (changes, codes) => {
    expect(check(movec, lineOf(MOVEMENT, changes)).findings.map(({ code }) => code)).toEqual(codes);
  });
});

describe('rows that are compared', () => {
  const child = { 'AUTH AGCY': 'B06' };
  const run = (children: Changes[], movements: Changes[], now = '2004-03-26T09:00:00') => {
    const workbook = children.map((changes) => lineOf(CHILD, { ...child, ...changes })).join('');
    const movec = movements.map((changes) => lineOf(MOVEMENT, changes)).join('');
    return map(sspsSubmission, { workbook, movec }, { now, onError: 'skip' });
  };
  const withCin = { 'CHILD CIN': 'CX12345W' };

  test.each<[string, Changes[], Changes[], string[]]>([
    ['an id that differs in zeros and case', [{}], [{ 'CHILD ID': '0c1765a   ' }], []],
    ['a movement of no child', [{}], [{ 'CHILD ID': 'C2        ' }], ['unknown-child']],
    ['a warning of the format, which is given once', [{}], [{ EFBH: 'Y' }], ['emergency-stay']],
    ['an id twice', [{}, {}], [{}], ['duplicate']],
    ['a CIN twice', [withCin, { ...withCin, 'CHILD ID': 'C2        ' }], [{}], ['duplicate']],
    ['days billed twice', [{}], [{}, { 'REC TYPE': 'R' }], ['days-overlap']],
    ['a deletion and its replacement', [{}], [{ 'REC TYPE': 'D' }, { 'REC TYPE': 'R' }], []],
    [
      'days before the birth',
      [{ 'CHILD DOB': '20040202', 'AGCY PLACEMNT DATE': '20040202' }],
      [{}],
      ['date-order'],
    ],
    ['two run dates', [{}], [{ 'RUN DATE': '20040324' }], ['run-date']],
  ])('%s', async (_, children, movements, codes) => {
    expect((await run(children, movements)).codes).toEqual(codes);
  });

  test("last month's roster is flagged once", async () => {
    expect((await run([{}], [{}], '2004-04-26T09:00:00')).codes).toEqual(['date-far-from-run']);
  });

  test('a replacement waits with its rejected deletion', async () => {
    const result = await run([{}], [{ 'REC TYPE': 'R' }, { 'REC TYPE': 'D', LOD: '4 ' }]);
    expect(result).toMatchObject({ written: 0, rejected: 3 });
  });
});
