import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { checkFile } from '../../src/format/check.js';
import { constant, date, digits, number, text } from '../../src/format/fields.js';
import type { Format, RecordType } from '../../src/format/format.js';
import { NumberSet } from '../../src/format/number-set.js';
import { createRandom, type Random } from '../../src/format/random.js';
import { tableToRecords } from '../../src/format/tables/from-table.js';
import { recordsToTable } from '../../src/format/tables/to-table.js';
import { createFormatWriter, FormatWriter } from '../../src/format/writer.js';
import type { Values } from '../../src/record/layout.js';
import { Cursor } from '../../src/record/reader.js';
import { randomField, randomLayout } from '../record/random-layout.js';
import { scratchFolder } from '../support/scratch.js';

const NOW = '2026-03-02T09:30:00';
const ODD_CELLS = [
  ...['', ' ', ' A', 'A ', '""', '"A,B"', '"A""B"', '" A"', '"A"B', 'A"B', "'=A", '="01"', '1.2E+10', 'é'],
  ...['Total', 'TYPE', '_record', '0', '-0', '7', '007', '1.5', '-1.50', '$1.00', '9'.repeat(40), 'A,B'],
  ...['20240229', '20230229', '2/3/2024', 'P', 'R', 'T', 'payment', 'refund', 'a', 'A\tB', '00001'],
];

/** A file of two types of detail with random fields and every kind of rule, perhaps under totals. */
function drawFile(random: Random, path: string, count: number): Format {
  const framing = random.pick(['fixed', 'fixed', 'lf', 'crlf']);
  const form = { encoding: random.pick(['cp037', 'latin1', 'ascii']), framing };
  const kinds = { computational: framing === 'fixed', characters: random.pick(['AB1 ', 'ABCDEFG ,+=']) };
  const field = randomField(random, 'EXTRA', kinds);
  const rest = random.chance(0.5)
    ? randomLayout(random, kinds)
    : { layout: { items: [field.item] }, draw: () => ({ EXTRA: field.draw() }) };
  const hasTypes = random.chance(0.5);
  const typeOf = (name: string, code: string): RecordType => ({
    name,
    role: 'detail',
    when: hasTypes ? { field: 'TYPE', oneOf: [code] } : undefined,
    unique: random.pick([['ID'], ['ID', 'CODE'], undefined]),
    check: random.pick([
      undefined,
      (values: Values) =>
        values.CODE === '02' ? [{ severity: 'warning', code: 'two', message: '' } as const] : [],
    ]),
    items: [
      constant('TYPE', code),
      digits('ID', 5),
      text('NAME', 6, { rules: [{ characters: 'AB ', called: 'A and B' }, { leftJustified: true }] }),
      text('CODE', 2, { oneOf: ['01', '02'] }),
      date('DAY', 'yyyyMMdd'),
      number('AMOUNT', 'S9(13)V99'),
      ...rest.layout.items,
    ],
  });
  const trailer: RecordType = {
    name: 'end',
    role: 'trailer',
    when: random.pick([{ field: 'TYPE', oneOf: ['T'] }, { position: 'last' }]),
    items: [
      constant('TYPE', 'T'),
      number('COUNT', '9(5)'),
      number('SUM', 'S9(18)V99'),
      number('ONES', '9(5)'),
    ],
  };
  const format: Format = {
    ...{ id: 'f', title: '', provenance: 'provisional', amount: 'AMOUNT', ...form },
    records: [...(hasTypes ? [trailer, typeOf('refund', 'R')] : []), typeOf('payment', 'P')],
    controls: hasTypes
      ? [
          { record: 'end', field: 'COUNT' },
          { record: 'end', field: 'SUM', sum: 'AMOUNT' },
          { record: 'end', field: 'ONES', where: { field: 'CODE', oneOf: ['01'] } },
        ]
      : [],
  };
  const writer = createFormatWriter(format, { path });
  for (let index = 0; index < count; index++) {
    const values = {
      ...rest.draw(),
      ID: String(index).padStart(5, '0'),
      NAME: random.pick(['', 'A', 'AB BA', 'BBBBBB']),
      CODE: random.chance(0.05) ? '02' : '01',
      DAY: random.pick(['', '20240131', '20240229']),
      AMOUNT: random.pick([null, -5n, 999_999_999_999_999n, 999_999_999_999_997n]),
    };
    writer.write([{ type: hasTypes && random.chance(0.1) ? 'refund' : 'payment', values }]);
  }
  writer.finish();
  return format;
}

function takeFile(path: string): string | undefined {
  const content = existsSync(path) ? readFileSync(path, 'latin1') : undefined;
  rmSync(path, { force: true });
  return content;
}

test('reading in runs gives the results and the tables of reading one by one, of bad files too', async () => {
  const folder = scratchFolder();
  const [path, output] = [join(folder, 'records'), join(folder, 'table')];
  const skip = vi.spyOn(Cursor.prototype, 'skip');
  for (let seed = 0; seed < 40; seed++) {
    const random = createRandom(seed);
    // A few files are longer than the part that is in memory at once.
    const format = drawFile(random, path, seed === 1 || seed === 2 ? 5_000 : 80);
    const bytes = readFileSync(path);
    for (let left = random.pick([0, 5, 30]); left > 0; left--)
      bytes[random.integer(0, bytes.length - 1)] = random.pick([
        0x0a, 0x0d, 0x20, 0x30, 0x40, 0xe9, 0xf0, 0xd9,
      ]);
    writeFileSync(path, random.chance(0.3) ? Buffer.concat([bytes, bytes]) : bytes);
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

test('progress is shown through a file that is all runs', async () => {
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

test('writing CSV in runs gives the results and the bytes of writing row by row, of bad tables too', async () => {
  const folder = scratchFolder();
  const [path, table] = [join(folder, 'records'), join(folder, 'table.csv')];
  const writeRun = vi.spyOn(FormatWriter.prototype, 'writeRun');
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
    // A row that ends in CR alone is never taken in a run.
    const plain = await outcome('\r');
    expect(await outcome(random.pick(['\n', '\r\n'])), `seed ${seed}`).toEqual(plain);
    if (plain.bytes) written++;
  }
  expect(written).toBeGreaterThan(10);
  expect(writeRun.mock.results.filter(({ value }) => value).length).toBeGreaterThan(500);
}, 120_000);

test('a NumberSet takes runs up to a number that it has, in slots and in bits', () => {
  const numbers = new NumberSet();
  const run = new Float64Array(1_000);
  for (let first = 0; first < 6_400_000; first += run.length) {
    for (let index = 0; index < run.length; index++) run[index] = 150 * (first + index);
    if (numbers.addWhileNew(run, 0, run.length) !== run.length) throw new Error(`stopped near ${first}`);
    const repeats = Float64Array.of(150 * first + 1, 150 * Math.floor(first / 2), 150 * first + 2);
    if (numbers.addWhileNew(repeats, 0, 3) !== 1 || numbers.has(150 * first + 2))
      throw new Error(`missed ${first}`);
  }
  expect(numbers.addWhileNew(Float64Array.of(0, 3, 4, 1e9, 5), 1, 5)).toBe(3);
  expect(numbers.addWhileNew(Float64Array.of(5, NaN), 0, 2)).toBe(1);
}, 120_000);

test('a NumberSet loses nothing when its small numbers become bits', () => {
  const numbers = new NumberSet();
  const count = 6_400_000;
  let added = 0;
  let found = 0;
  for (let index = 0; index < count; index++) added += Number(numbers.add(999_999_999 - 2 * index));
  for (let index = 0; index < 2 * count; index++) found += Number(numbers.has(999_999_999 - index));
  expect([added, found]).toEqual([count, count]);
  expect([0, 0, 999_999_999, 1e9, 1e9].map((each) => numbers.add(each))).toEqual([
    true,
    false,
    false,
    true,
    false,
  ]);
}, 120_000);
