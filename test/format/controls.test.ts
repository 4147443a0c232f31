import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkFile } from '../../src/tools/check.js';
import { recodeFile } from '../../src/tools/convert/recode.js';
import { check, writeContent } from '../support/mappings.js';
import { scratchFolder } from '../support/scratch.js';
import { BALANCED, batches, lines } from '../support/batches.js';

const payment = (ID: string, AMOUNT: bigint) => ({ _record: 'payment', ID, AMOUNT });
const fileOf = (content: Parameters<typeof writeContent>[1]) =>
  writeContent(join(scratchFolder(), 'file'), content, batches);

test('writing computes each total, and adds the header and trailer that were not given', () => {
  const path = fileOf([
    payment('001', 100n),
    payment('002', 250n),
    { _record: 'batch', COUNT: 9n },
    payment('003', 5n),
  ]);
  expect(readFileSync(path, 'utf8')).toBe(BALANCED);
});

test('a total that does not fit its field fails the file', () => {
  expect(() => fileOf([payment('001', 99999n), payment('002', 1n)])).toThrow(/TOTAL/);
});

test('a check counts every physical record', () => {
  expect(check(batches, BALANCED)).toMatchObject({ status: 'ok', read: 6, used: 6, findings: [] });
});

test('an imbalance shows both figures, at the record that states one', () => {
  const { findings, skippable } = check(batches, BALANCED.replace('P00200250', 'P00200251'));
  expect(findings.map(({ message }) => message)).toEqual([
    'file, record 1, TOTAL (columns 5-9): states 3.50, but the records add up to 3.51',
  ]);
  expect(skippable).toBe(false);
});

test.each([
  ['missing-trailer', lines('B00100100', 'P00100100')],
  ['record-order', lines('P00100100', 'T001')],
  ['record-order', lines('B00100100', 'T000', 'P00100100')],
  ['record-order', lines('T000', 'T000')],
  ['record-type', lines('X', 'T000')],
  ['repeated-key', lines('B00200002', 'P00100001', 'P00100001', 'T002')],
])('%s is found', (code, content) => {
  expect(check(batches, content)).toMatchObject({ status: 'held', findings: [{ code }] });
});

test('a TAG that states another count holds the file', () => {
  const { findings } = checkFile(batches, { path: fileOf(BALANCED), tagCount: 7 });
  expect(findings[0]!.message).toBe('file: the TAG says 7 records, and the file has 6');
});

test('recoding with skip leaves two files that each balance', () => {
  const folder = scratchFolder();
  const input = { path: fileOf(BALANCED.replace('P002', 'P0X2')) };
  const output = { path: join(folder, 'out') };
  expect(recodeFile(batches, input, output)).toMatchObject({ status: 'held', skippable: true });
  expect(existsSync(output.path)).toBe(false);

  const { inputs } = recodeFile(batches, input, output, { onError: 'skip', reportFolder: folder });
  expect(readFileSync(output.path, 'utf8')).toBe(
    lines('B00100100', 'P00100100', 'B00100005', 'P00300005', 'T002'),
  );
  expect(readFileSync(inputs[0]!.rejectsPath!, 'utf8')).toBe(lines('B00100250', 'P0X200250', 'T001'));
});
