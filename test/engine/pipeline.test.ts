import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { defineMapping, rejected, used } from '../../src/engine/mapping/mapping.js';
import { defineBuiltInMapping } from '../../src/engine/fast/prefetch.js';
import { describeBalance } from '../../src/engine/results/balance.js';
import { constant, digits, filler, group, number, text } from '../../src/format/model/fields.js';
import { outputPhysicalFormat } from '../../src/format/model/files.js';
import { type Format, record } from '../../src/format/model/format.js';
import { column } from '../../src/table/model/columns.js';
import { recodeFile } from '../../src/tools/convert/recode.js';
import { tableToRecords } from '../../src/tools/convert/from-table.js';
import { recordsToTable } from '../../src/tools/convert/to-table.js';
import { check, map, writeContent } from '../support/mappings.js';
import { scratchFolder } from '../support/scratch.js';

const format = (records, more = {}): Format => ({
  id: 'f',
  title: '',
  provenance: 'provisional',
  encoding: 'ascii',
  framing: 'lf',
  records,
  ...more,
});
const typed = (code: string, items, options = {}) =>
  record(code, [constant('TYPE', code), ...items], { when: { field: 'TYPE', oneOf: [code] }, ...options });
const hex = (digits: string) => Buffer.from(digits.replaceAll(' ', ''), 'hex');
const fileOf = (content) => ({ path: writeContent(join(scratchFolder(), 'in'), content) });

const payments = format(
  [
    typed('H', [number('TOTAL', '9(3)V99'), filler(2)], { role: 'header' }),
    typed('A', [filler(2), number('AMOUNT', '9(3)V99')]),
    typed('B', [filler(4), number('AMOUNT', '9(3)')]),
    typed('I', [filler(4), number('AMOUNT', '9(3)')], { ignored: 'for information' }),
  ],
  { amount: 'AMOUNT', controls: [{ record: 'H', field: 'TOTAL', sum: 'AMOUNT', of: ['A', 'B'] }] },
);

function recode(layout: Format, content, from = {}, to = {}) {
  const reportFolder = scratchFolder();
  const path = join(reportFolder, 'out');
  const result = recodeFile(
    layout,
    { ...fileOf(content), ...from },
    { path, ...to },
    { onError: 'skip', reportFolder },
  );
  return { ...result, bytes: result.status === 'ok' ? readFileSync(path) : undefined };
}

describe('a record that passes through', () => {
  test('keeps its FILLER, in a header with a new total and among the rejects too', () => {
    const unique = {
      ...payments,
      records: payments.records.with(2, { ...payments.records[2], unique: ['AMOUNT'] }),
    };
    const { bytes, inputs } = recode(unique, 'H00700hh\nAaa00100\nBbbbb002\nBcccc002\nBdddd002\n');
    expect(String(bytes)).toBe('H00300hh\nAaa00100\nBbbbb002\n');
    expect(readFileSync(inputs[0].rejectsPath, 'utf8')).toBe('H00400hh\nBcccc002\nBdddd002\n');
    expect(inputs[0].rejectedNumbers).toBe('4-5');
  });

  test('keeps an unusual packed sign and packed FILLER in another code page', () => {
    const packed = { usage: 'packed' };
    const layout = format([
      record('r', [text('A', 1), number('N', 'S9(3)', packed), number('FILLER', 'S9', packed)]),
    ]);
    const from = { encoding: 'cp037', framing: 'fixed' };
    expect(recode(layout, hex('C1 125F 5C'), from, { encoding: 'latin1', framing: 'fixed' }).bytes).toEqual(
      hex('41 125F 5C'),
    );
  });

  test('stays a trimmed line, and is padded only for a fixed record or a descriptor word', () => {
    const layout = format([record('r', [digits('ID', 1), filler(3)])]);
    expect(String(recode(layout, '1a\n2bcd\n', {}, { framing: 'crlf' }).bytes)).toBe('1a\r\n2bcd\r\n');
    expect(String(recode(layout, '1a\n2bcd\n', {}, { framing: 'fixed' }).bytes)).toBe('1a  2bcd');
    expect(recode(layout, '1a\n', { framing: 'lf' }, { framing: 'rdw' }).bytes).toEqual(
      hex('00080000 31612020'),
    );
  });

  test('stores only the counted entries of an array, unless its framing is fixed', () => {
    const entries = text('E', 2, { occurs: { min: 0, max: 2, dependingOn: 'N' } });
    const layout = format([record('r', [number('N', '9'), entries, filler(1)])]);
    expect(String(recode(layout, '1aaz\n', { framing: 'lf' }, { framing: 'fixed' }).bytes)).toBe('1aa  z');
    expect(String(recode(layout, '1aa  z', { framing: 'fixed' }, { framing: 'lf' }).bytes)).toBe('1aaz\n');
  });

  test.each([
    ['bad-character', 'F1 4A', { encoding: 'ascii' }],
    ['line-end', 'F1 25', { encoding: 'utf8' }],
  ])('is rejected with %s if the new form cannot hold its FILLER', (code, bytes, to) => {
    const layout = format([record('r', [digits('ID', 1), filler(1)])]);
    const result = recode(layout, hex(`${bytes} F2 C1`), { encoding: 'cp037', framing: 'fixed' }, to);
    expect(result.findings).toMatchObject([{ code, record: 1 }]);
    expect(String(result.bytes)).toBe('2A\n');
  });

  test('keeps the FILLER of its header through a table', async () => {
    const folder = scratchFolder();
    const content = 'H00100hh\nAaa00100\n';
    await recordsToTable(payments, fileOf(content), join(folder, 'table'), { kind: 'jsonl' });
    await tableToRecords(payments, { path: join(folder, 'table') }, { path: join(folder, 'out') });
    expect(readFileSync(join(folder, 'out'), 'utf8')).toBe(content);
  });
});

test.each(['published', 'derived', 'provisional'])(
  'the PC form of a %s format has CRLF, unless it is packed',
  (provenance) => {
    const findFraming = (item) => {
      const layout = format([record('r', [item])], { provenance, encoding: 'cp037', framing: 'fixed' });
      return outputPhysicalFormat(layout, { encoding: 'latin1' }).framing;
    };
    expect(findFraming(text('A', 1))).toBe('crlf');
    expect(findFraming(number('N', '9', { usage: 'packed' }))).toBe('fixed');
  },
);

describe('the tally', () => {
  test('adds amounts of different scales in the finest', () => {
    const { status, inputs } = check(payments, `H01100  \nA  00100\n${'B    001\n'.repeat(10)}`);
    expect([status, inputs[0].amounts.read]).toEqual(['ok', '11.00']);
  });

  test('counts the amounts that it could not read: bad digits, a cut record and an unknown type', () => {
    const layout = format([typed('A', [digits('ID', 1), number('AMOUNT', '9V99', { required: true })])], {
      amount: 'AMOUNT',
    });
    const result = check(layout, 'A1100\nA21O0\nA31\nZ4100\nAX200\n');
    expect(describeBalance(result).slice(2)).toEqual([
      '  amounts: 3.00 read = 1.00 used + 0.00 filtered + 2.00 rejected',
      '  3 amounts could not be read',
    ]);
  });

  test('rejects every record and every dollar of a file that is invalid as a whole', async () => {
    const mapping = mappingOf({ format: payments }, { format: payments }, () => used);
    const input = [fileOf('H00100  \nA  00100\n'), fileOf('H99999  \nA  00200\nI    003\n')];
    const result = await map(mapping, {}, { inputs: { input }, onError: 'skip' });
    expect(result).toMatchObject({ status: 'ok', read: 3, used: 1, filtered: 0, rejected: 2 });
    expect(result.inputs[0].amounts).toEqual({
      read: '5.00',
      used: '0.00',
      filtered: '0.00',
      rejected: '5.00',
    });
    expect(result.inputs[0].filteredBy).toEqual({});
  });
});

test('a mapping can read fields that it does not list in uses, and a custom one can spread them', async () => {
  const layout = format([record('r', [digits('ID', 1), text('OTHER', 1)])]);
  const input = '1a\n2b\n3c\n4d\n5e\n';
  const copying = (copy) =>
    mappingOf(
      { format: layout, uses: ['ID'] },
      { format: layout },
      (values, write) => (write(copy(values)), used),
    );
  const builtIn = defineBuiltInMapping(copying(({ ID, OTHER }) => ({ ID, OTHER })));
  expect((await map(builtIn, { input })).text()).toBe(input);
  expect(
    (
      await map(
        copying((values) => ({ ...values })),
        { input },
      )
    ).text(),
  ).toBe(input);
});

function mappingOf(input, output, handle) {
  return defineMapping({
    id: 'm',
    title: '',
    settings: z.strictObject({}),
    inputs: { input },
    outputs: { output },
    run: ({ inputs, outputs }) => inputs.input.each((values) => handle(values, outputs.output.write)),
  });
}

describe.each([
  ['records', { format: format([record('r', [digits('ID', 1), group('G', [text('NAME', 1)])])]) }],
  [
    'a table',
    {
      columns: { ID: column.text(), G: column.list({ NAME: column.text() }) },
      kind: 'jsonl',
      datasetName: 't',
    },
  ],
])('a mapping that writes %s', (kind, output) => {
  const input = { format: format([record('r', [digits('ID', 1), text('OTHER', 1)])]) };
  const run = (handle) =>
    map(mappingOf(input, output, handle), { input: '1a\n2b\n3c\n4d\n5e\n' }, { onError: 'skip' });

  test.each(['1', '4'])('is held if it rejects record %s after writing for it', async (id) => {
    const result = await run(({ ID }, write) => {
      write({ ID });
      return ID === id ? rejected('late', 'ID', 'too late') : used;
    });
    expect(result).toMatchObject({ status: 'held', skippable: false, written: 0 });
    expect(result.findings).toMatchObject([
      { code: 'late' },
      { code: 'written-then-rejected', record: Number(id) },
    ]);
  });

  test('may name only the fields of its output, unless it copies a whole input record', async () => {
    const writing = (make) => run((values, write) => (write(make(values)), used));
    const nested = kind === 'records' ? { NAM: 'x' } : [{ NAM: 'x' }];
    await expect(writing(({ ID }) => (ID === '4' ? { IDD: ID } : { ID }))).rejects.toThrow(
      'no field IDD; did you mean ID?',
    );
    await expect(writing(({ ID }) => ({ ID, G: nested }))).rejects.toThrow(
      'no field NAM; did you mean NAME?',
    );
    await expect(writing(({ OTHER }) => ({ OTHER }))).rejects.toThrow('no field OTHER');
    await expect(writing((values) => ({ ...values, NAMES: 'x' }))).rejects.toThrow('no field NAMES');
    expect(await writing((values) => ({ ...values }))).toMatchObject({ status: 'ok', written: 5 });
  });
});
