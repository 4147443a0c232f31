import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { checkFile } from '../../src/tools/check.js';
import { digits } from '../../src/format/model/fields.js';
import type { Format } from '../../src/format/model/format.js';
import { createRandom } from '../../src/common/values/random.js';
import { tableToRecords } from '../../src/tools/convert/from-table.js';
import { recordsToTable } from '../../src/tools/convert/to-table.js';
import { BatchWriter } from '../../src/engine/fast/batch-writer.js';
import { Cursor } from '../../src/record/file/reader.js';
import { scratchFolder } from '../support/scratch.js';
import { damageFile, drawFile, takeFile } from '../support/random-file.js';

const NOW = '2026-03-02T09:30:00';
const ODD_CELLS = [
  ...['', ' ', ' A', 'A ', '""', '"A,B"', '"A""B"', '" A"', '"A"B', 'A"B', "'=A", '="01"', '1.2E+10', 'é'],
  ...['Total', 'TYPE', '_record', '0', '-0', '7', '007', '1.5', '-1.50', '$1.00', '9'.repeat(40), 'A,B'],
  ...['20240229', '20230229', '2/3/2024', 'P', 'R', 'T', 'payment', 'refund', 'a', 'A\tB', '00001'],
];

test('reading in batches gives the results and the tables of reading one by one, of bad files too', async () => {
  const folder = scratchFolder();
  const [path, output] = [join(folder, 'records'), join(folder, 'table')];
  const skip = vi.spyOn(Cursor.prototype, 'skip');
  for (let seed = 0; seed < 40; seed++) {
    const random = createRandom(seed);
    // A few files are longer than the part that is in memory at once.
    const format = drawFile(random, path, seed === 1 || seed === 2 ? 5_000 : 80);
    damageFile(random, path);
    const file = { path, encoding: format.encoding, framing: format.framing };
    const options = {
      kind: random.pick(['csv', 'jsonl'] as const),
      bytes: random.pick([undefined, false]),
      now: NOW,
    };
    const outcome = async (each: Format) => [
      checkFile(each, file, options),
      await recordsToTable(each, file, output, options),
      takeFile(output),
    ];
    // A checker must see each record in its turn.
    const plain = await outcome({ ...format, checker: () => ({ record() {}, end() {} }) });
    expect(await outcome(format), `seed ${seed}`).toEqual(plain);
  }
  expect(skip.mock.calls.length).toBeGreaterThan(500);
}, 120_000);

test('progress is shown through a file that is all batches', async () => {
  const folder = scratchFolder();
  const [path, items] = [join(folder, 'records'), [digits('ID', 9)]];
  writeFileSync(path, '123456789\n'.repeat(50_000));
  const format: Format = {
    ...{ id: 'f', title: '', provenance: 'provisional', encoding: 'ascii', framing: 'lf' },
    records: [{ name: 'r', role: 'detail', items }],
  };
  const tenths = new Set<number>();
  const onProgress = (share: number) => void tenths.add(Math.floor(10 * share));
  await recordsToTable(format, { path }, join(folder, 'table'), { kind: 'csv', onProgress });
  expect(tenths.size).toBeGreaterThan(7);
});

test('writing CSV in batches gives the results and the bytes of writing row by row, of bad tables too', async () => {
  const folder = scratchFolder();
  const [path, table] = [join(folder, 'records'), join(folder, 'table.csv')];
  const writeBatch = vi.spyOn(BatchWriter.prototype, 'writeBatch');
  let written = 0;
  for (let seed = 0; seed < 60; seed++) {
    const random = createRandom(seed);
    const format = drawFile(random, path, seed === 1 ? 2_000 : 60);
    await recordsToTable(format, { path, encoding: format.encoding }, table, { kind: 'csv', now: NOW });
    const rows = readFileSync(table, 'utf8').trimEnd().split('\n');
    for (let left = random.pick([0, 1, 1, 30]); left > 0; left--) {
      const cells = random.pick(rows).split(',');
      if (random.chance(0.9)) cells[random.integer(0, cells.length - 1)] = random.pick(ODD_CELLS);
      if (!random.chance(0.2))
        cells[cells.length > 7 && format.records.length > 1 ? 2 : 1] = random.digits(5);
      if (cells.join().split('"').length % 2 === 1)
        rows.splice(random.integer(1, rows.length), 0, cells.join());
    }
    const outcome = async (lineEnd: string) => {
      writeFileSync(table, rows.map((row) => row + lineEnd).join(''));
      return { result: await tableToRecords(format, { path: table }, { path }), bytes: takeFile(path) };
    };
    // A row that ends in CR alone is never taken in a batch.
    const plain = await outcome('\r');
    expect(await outcome(random.pick(['\n', '\r\n'])), `seed ${seed}`).toEqual(plain);
    if (plain.bytes) written++;
  }
  expect(written).toBeGreaterThan(10);
  expect(writeBatch.mock.results.filter(({ value }) => value).length).toBeGreaterThan(500);
}, 120_000);
