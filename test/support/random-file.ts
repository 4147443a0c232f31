import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { constant, date, digits, number, text } from '../../src/format/model/fields.js';
import type { Format, RecordType } from '../../src/format/model/format.js';
import type { Random } from '../../src/common/values/random.js';
import { FormatWriter } from '../../src/format/write/writer.js';
import type { Values } from '../../src/record/layout/layout.js';
import { randomField, randomLayout } from '../record/random-layout.js';

/** A file of two types of detail with random fields and every kind of rule, perhaps under totals. */
export function drawFile(random: Random, path: string, count: number): Format {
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
  const writer = new FormatWriter(format, { path });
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

export function takeFile(path: string): string | undefined {
  const content = existsSync(path) ? readFileSync(path, 'latin1') : undefined;
  rmSync(path, { force: true });
  return content;
}

/** May change some bytes, and may double the file, which repeats every key. */
export function damageFile(random: Random, path: string): void {
  const bytes = readFileSync(path);
  for (let left = random.pick([0, 5, 30]); left > 0; left--)
    bytes[random.integer(0, bytes.length - 1)] = random.pick([
      0x0a, 0x0d, 0x20, 0x30, 0x40, 0xe9, 0xf0, 0xd9,
    ]);
  writeFileSync(path, random.chance(0.3) ? Buffer.concat([bytes, bytes]) : bytes);
}
