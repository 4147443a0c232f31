import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import ExcelJS from 'exceljs';
import { expect, it } from 'vitest';
import { CLI, crossdock } from '../support/cli.js';
import { folderWith } from '../table/support.js';

const COPYBOOK = `
       01 REC.
          05 CODE PIC X(4).
          05 AMT PIC 9(3)V99.
`;
const LAYOUT = ['--copybook', 'rec.cpy'];

it('guards formulas in CSV, unless told not to', () => {
  const folder = folderWith({ 'rec.cpy': COPYBOOK, data: '=1+100121\n  AB     \n' });
  expect(crossdock(folder, 'read', 'data', ...LAYOUT, '--to', 'csv').stdout).toBe(
    'CODE,AMT\n\'=1+1,1.21\n"  AB",\n',
  );
  expect(crossdock(folder, 'read', 'data', ...LAYOUT, '--to', 'csv', '--raw').stdout).toContain('\n=1+1,');
});

it('reports a bad record on standard error, and leaves no file unless it is skipped', () => {
  const folder = folderWith({ 'rec.cpy': COPYBOOK, data: 'A   00121\nB   0X121\n' });
  const held = crossdock(folder, 'read', 'data', ...LAYOUT, '-o', 'out.jsonl');
  expect(held).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(/record 2, AMT/) });
  expect(readdirSync(folder).sort()).toEqual(['data', 'rec.cpy']);
  const skipped = crossdock(folder, 'read', 'data', ...LAYOUT, '--on-error', 'skip');
  expect(skipped).toMatchObject({ status: 0, stdout: '{"CODE":"A","AMT":1.21}\n' });
});

it.each(['read', 'write'])('%s does not replace its own input', (command) => {
  const folder = folderWith({ 'rec.cpy': COPYBOOK, data: 'A   00121\n' });
  expect(crossdock(folder, command, 'data', ...LAYOUT, '-o', './data').status).toBe(2);
  expect(readFileSync(join(folder, 'data'), 'utf8')).toBe('A   00121\n');
});

it('points to --select when records fail as the first of several kinds', () => {
  const folder = folderWith({
    'rec.cpy': `${COPYBOOK}       01 NOTE.\n          05 WORDS PIC X(9).\n`,
    data: 'SOME TEXT\n',
  });
  expect(crossdock(folder, 'read', 'data', ...LAYOUT).stderr).toContain('--select NOTE:FIELD=VALUE');
});

it('points to --loose-numbers when a number stands at the left of its field', () => {
  const folder = folderWith({ 'rec.cpy': '01 REC. 05 N PIC 9(4).', data: '12  \n' });
  const { status, stdout } = crossdock(folder, 'check', 'data', ...LAYOUT);
  expect([status, stdout]).toEqual([1, expect.stringContaining('pass --loose-numbers')]);
});

it('ends quietly when its pipe is closed', () => {
  const folder = folderWith({ 'rec.cpy': COPYBOOK, data: 'A   00121\n'.repeat(200_000) });
  const script = 'set -o pipefail; "$0" "$1" read data --copybook rec.cpy | head -n 1';
  const result = spawnSync('bash', ['-c', script, process.execPath, CLI], { cwd: folder, encoding: 'utf8' });
  expect(result).toMatchObject({ status: 0, stdout: '{"CODE":"A","AMT":1.21}\n', stderr: '' });
});

it('reports every error of a table at once, and writes nothing', () => {
  const folder = folderWith({ 'rec.cpy': COPYBOOK, 'in.csv': 'amt,code\nx,ABCDE\n1,A\n1000,B\n' });
  const { status, stderr } = crossdock(folder, 'write', 'in.csv', ...LAYOUT, '-o', 'out');
  expect([status, existsSync(join(folder, 'out'))]).toEqual([1, false]);
  expect(stderr.match(/cell \w+, \w+/g)).toEqual(['cell A2, AMT', 'cell B2, CODE', 'cell A4, AMT']);
});

it('writes into a folder under the dataset name, and through a link', () => {
  const folder = folderWith({
    'rec.cpy': COPYBOOK,
    'rec.yaml': 'copybook: rec.cpy\ndatasetName: "PAY.D{yyMMdd}"\nframing: crlf\n',
    'in.csv': 'CODE;AMT\nA;1,5\n',
    real: '',
  });
  const write = [
    'write',
    'in.csv',
    '--layout',
    'rec.yaml',
    '--decimal-mark',
    ',',
    '--as-of',
    '2026-03-02',
    '-o',
  ];
  crossdock(folder, ...write, 'out/');
  expect(readFileSync(join(folder, 'out/PAY.D260302'), 'latin1')).toBe('A   00150\r\n');
  symlinkSync('real', join(folder, 'link'));
  crossdock(folder, ...write, 'link');
  expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
  expect(readFileSync(join(folder, 'real'), 'latin1')).toBe('A   00150\r\n');
});

it('writes a template with a sheet for each input and columns formatted as text', async () => {
  const folder = folderWith({});
  expect(crossdock(folder, 'formats', 'afcars-submission', '--template', '-o', 't.xlsx').status).toBe(0);
  const { worksheets } = await new ExcelJS.Workbook().xlsx.readFile(join(folder, 't.xlsx'));
  expect(worksheets.map(({ rowCount }) => rowCount)).toEqual([1, 1, 1, 1]);
  expect(worksheets[0]!.getColumn(2).numFmt).toBe('@');
});
