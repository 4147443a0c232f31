import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FileError } from '../../src/common/errors/errors.js';
import { readText } from '../../src/table/cells/values.js';
import { type Column, column } from '../../src/table/model/columns.js';
import { createTableFile, TABLE_KINDS } from '../../src/table/model/write.js';
import { readFileSync, writeFileSync } from 'node:fs';
import { scratchFolder } from '../support/scratch.js';
import { readFile } from './support.js';

const exactText: Column<string> = { kind: 'text', read: readText };
const COLUMNS = { first: exactText, amount: column.money(), last: exactText };
const AWKWARD = [
  ...' \t\r\n\0\x1a\x85\xa0\u0301\ufeff\'"=+-@,;|<>&\\aé😀',
  '_x0041_',
  '1.23E+11',
  '="1"',
  ']]>',
];
const text = fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength: 4 });
const row = fc.record({ first: text, amount: fc.option(fc.bigInt(-(10n ** 30n), 10n ** 30n)), last: text });
const ROWS = [{ first: '', amount: null, last: '' }, ...fc.sample(row, { seed: 7, numRuns: 1_500 })];

async function written(kind: (typeof TABLE_KINDS)[number], rows: typeof ROWS) {
  const path = join(scratchFolder(), 'table');
  const table = createTableFile(path, COLUMNS, { kind });
  for (const each of rows) table.add(each);
  await table.close();
  return path;
}

it.each(TABLE_KINDS)('%s gives back any text and any number', async (kind) => {
  const { values, errors } = await readFile(await written(kind, ROWS), COLUMNS);
  expect(errors).toEqual([]);
  expect(values).toEqual(ROWS);
});

it.each(TABLE_KINDS)('damaged %s gives rows or a FileError, and never a crash', async (kind) => {
  const path = await written(kind, ROWS.slice(0, 6));
  const intact = readFileSync(path);
  const damage = fc.array(fc.tuple(fc.nat(intact.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  for (const changes of fc.sample(damage, { seed: 3, numRuns: 250 })) {
    const bytes = Buffer.from(intact);
    for (const [at, byte] of changes) bytes[at] = byte;
    writeFileSync(path, bytes);
    await readFile(path, COLUMNS).catch((error: unknown) => expect(error).toBeInstanceOf(FileError));
  }
});
