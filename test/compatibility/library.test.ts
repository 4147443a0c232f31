import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DataError, readRecords, writeRecords } from '../../src/index.js';
import { writeContent } from '../support/mappings.js';
import { scratchFolder } from '../support/scratch.js';
import { BALANCED, batches } from '../support/batches.js';

test("the manual's example runs, through the package's exports", () => {
  const printed = execFileSync(process.execPath, ['docs/examples/library.js'], { encoding: 'utf8' });
  expect(printed).toBe('2 records, 123075 cents, ok\n');
});

test('reading throws at a bad record, and at the end for a total that is wrong', () => {
  const read = (content: string) => () => [
    ...readRecords(batches, { path: writeContent(join(scratchFolder(), 'f'), content) }),
  ];
  expect(read(BALANCED)()).toHaveLength(6);
  expect(read(BALANCED.replace('P002', 'P0X2'))).toThrow(/^f, record 3, ID/);
  expect(read(BALANCED.replace('P00300005', 'P00300006'))).toThrow(DataError);
});

test('a write that fails leaves the earlier file as it was', () => {
  const folder = scratchFolder();
  const path = writeContent(join(folder, 'f'), BALANCED);
  expect(() => writeRecords(batches, { path }, [{ type: 'payment', values: { AMOUNT: 100000n } }])).toThrow(
    /AMOUNT/,
  );
  expect(readFileSync(path, 'utf8')).toBe(BALANCED);
  expect(readdirSync(folder)).toEqual(['f']);
});
