import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { crsClients } from '../../mappings/crs/formats/clients.js';
import { builtIn } from '../../mappings/index.js';
import { fromJson, toJson } from '../../src/storage/json.js';
import { createPager } from '../../src/tools/inspect/page.js';
import { restoreFormat, snapshotLayout, type LayoutSnapshot } from '../../src/tools/inspect/snapshot.js';
import type { Format } from '../../src/format/model/format.js';
import type { Item } from '../../src/record/layout/layout.js';
import { client, clients } from '../gateway/samples.js';
import { scratchFolder } from '../support/scratch.js';
import { spoiltExtract, SSN } from './rig.js';

function open(content: string | Buffer, format?: Format, form: object = {}) {
  const folder = scratchFolder();
  const path = join(folder, 'file');
  writeFileSync(path, content);
  const pager = createPager(folder, []);
  const layout = format && snapshotLayout(format);
  return (number: number, revealed = false) => pager({ file: { path, layout, ...form }, number, revealed });
}

function formatOf(...items: Item[]): Format {
  return { ...crsClients, id: 'test', records: [{ name: 'row', role: 'detail', items }] };
}

const textOf = (page: ReturnType<ReturnType<typeof open>>) =>
  page.record!.cells.map((cell) => cell?.character ?? '*').join('');

describe('masking', () => {
  test('hides personal fields as text, hex and value, and reveals only the one record', () => {
    const pageAt = open(spoiltExtract(), crsClients);
    const { record } = pageAt(2);
    expect(JSON.stringify(pageAt(2))).not.toMatch(/2190900|DOE|OAK/);
    expect(record!.cells.slice(0, 9)).toEqual(Array(9).fill(null));
    expect(record!.cells[186]).toEqual({ character: 'O', hex: '4F' });
    expect(record!.problems).toMatchObject([{ field: 'WS-CLI-BAL-DUE', columns: [182, 194] }]);
    expect(pageAt(2, true).record!.fields[0]).toMatchObject({ name: 'WS-CLI-SSN-NO', value: SSN });
    expect(JSON.stringify(pageAt(2, true).lines)).not.toContain('2190900');
  });

  test('covers all of a shifted record, in which an SSN may stand anywhere', () => {
    const page = open(client('219090001') + ' '.repeat(154) + client(SSN), crsClients)(2);
    expect(page.record!.masking).toBe('misfit');
    expect(textOf(page)).toMatch(/^\*+$/);
  });

  test('covers all where the layout marks nothing, or there is none', () => {
    expect(textOf(open('ABC\nDEF\n', formatOf({ name: 'A', picture: 'X(3)' }))(1))).toBe('***');
    expect(textOf(open('ssn,name\n1,DOE\n')(2))).toBe('*****');
  });

  test('follows groups, other views of the same bytes, and FILLER', () => {
    const format = formatOf(
      { name: 'WHO', personal: true, items: [{ name: 'LAST', picture: 'X(2)' }] },
      { name: 'PLAIN', picture: 'X(4)' },
      { name: 'VIEW', redefines: 'PLAIN', items: [{ name: 'SECRET', picture: 'X(2)', personal: true }] },
      { name: 'FILLER', picture: 'X(2)' },
    );
    const page = open('AABBCCDD\nAABBCCDD\n', format)(1);
    expect(textOf(page)).toBe('****CC**');
    expect(page.record!.fields.find(({ name }) => name === 'PLAIN')).toMatchObject({
      masked: true,
      value: null,
    });
  });

  test('moves with the fields after a table of varying length', () => {
    const format = formatOf(
      { name: 'N', picture: '9' },
      { name: 'CODE', picture: 'X(2)', occurs: { min: 0, max: 3, dependingOn: 'N' } },
      { name: 'NAME', picture: 'X(3)', personal: true },
    );
    expect(textOf(open('1AADOE\n', format, { framing: 'lines' })(1))).toBe('1AA***');
  });

  test('counts characters, not bytes, in UTF-8', () => {
    const format = formatOf(
      { name: 'CITY', picture: 'X(2)' },
      { name: 'NAME', picture: 'X(2)', personal: true },
    );
    const { record } = open('éñJO\n', format, { encoding: 'utf8', framing: 'lines' })(1);
    expect(record!.cells).toEqual([
      { character: 'é', hex: 'C3A9' },
      { character: 'ñ', hex: 'C3B1' },
      null,
      null,
    ]);
  });
});

test('EBCDIC and packed fields are decoded', () => {
  const format = formatOf(
    { name: 'A', picture: 'X(2)' },
    { name: 'B', picture: 'S9(3)V99', usage: 'packed' },
  );
  const { record } = open(Buffer.from('C1C212345D', 'hex'), format, { encoding: 'cp037', framing: 'fixed' })(
    1,
    true,
  );
  expect(record!.fields).toMatchObject([{ value: 'AB' }, { value: '-123.45', picture: 'S9(3)V99 COMP-3' }]);
});

test('a file is read only as far as it is asked about, in either direction', () => {
  const pageAt = open(clients(9_000), crsClients);
  const ssnAt = (number: number) => pageAt(number, true).record!.fields[0]!.value;
  expect(pageAt(1).total).toBeNull();
  expect([ssnAt(8_193), ssnAt(4_096), ssnAt(7)]).toEqual(['219098193', '219094096', '219090007']);
  expect(pageAt(1e12)).toMatchObject({ total: 9_000, record: { number: 9_000, offset: 8_999 * 340 } });
});

test('a file that ends inside a record is shown in pieces, and an empty one has no record', () => {
  const page = open('A'.repeat(700), crsClients, { encoding: 'ascii', framing: 'fixed' })(3);
  expect(page).toMatchObject({
    total: 3,
    fault: expect.stringContaining('24 bytes left over'),
    record: { length: 24 },
  });
  expect(open('', crsClients)(1)).toMatchObject({ total: 0, record: null });
});

describe('another version of the layout', () => {
  const ID = { name: 'ID', picture: 'X(2)' };
  const NAME = { name: 'NAME', picture: 'X(2)', personal: true };
  const NOTE = { name: 'NOTE', picture: 'X(4)' };
  const SSN_PART = { name: 'SSN', picture: 'X(2)', personal: true };

  test.each<[string, Item[], Item[], string]>([
    ['is the same', [ID, NAME, NOTE], [ID, NAME, NOTE], 'AA**CCCC'],
    ['adds a personal field', [ID, NAME, NOTE], [SSN_PART, ID, NAME, NOTE], 'AA**CCCC'],
    ['moves a field and marks it', [ID, NAME, NOTE], [{ ...NOTE, personal: true }, ID, NAME], 'AA******'],
    ['renames a field and marks it', [ID, NAME, NOTE], [SSN_PART, NAME, NOTE], '****CCCC'],
    [
      'splits a personal field off',
      [ID, NAME, NOTE],
      [ID, NAME, { ...NOTE, picture: 'X(2)' }, SSN_PART],
      'AA******',
    ],
    [
      'redefines a field as personal',
      [ID, NAME, NOTE],
      [ID, NAME, NOTE, { ...SSN_PART, redefines: 'NOTE' }],
      'AA******',
    ],
    ['marks nothing', [ID, NAME, NOTE], [ID, { ...NAME, personal: false }, NOTE], 'AA**CCCC'],
    [
      'is the first with marks, and lacks a field',
      [ID, { ...NAME, personal: false }, NOTE],
      [ID, NAME],
      'AA******',
    ],
  ])('that %s', (_, own, other, shown) => {
    const otherVersions = [snapshotLayout(formatOf(...other))];
    expect(textOf(open('AABBCCCC\n', formatOf(...own), { otherVersions })(1))).toBe(shown);
  });
});

describe('a snapshot', () => {
  test('of every built-in format is plain data, and gets its code back', async () => {
    const formats = await builtIn.formats();
    for (const format of formats) {
      const stored = fromJson<LayoutSnapshot>(toJson(snapshotLayout(format)));
      expect(stored, format.id).toEqual(structuredClone(snapshotLayout(format)));
      const { identify, delimiting } = restoreFormat(stored, formats);
      expect({ identify, delimiting }).toEqual({ identify: format.identify, delimiting: format.delimiting });
    }
  });

  test('borrows no code from a format whose columns have moved, so its records have no type', () => {
    const fields = [
      { name: 'A', picture: 'X', personal: true },
      { name: 'B', picture: 'X(2)' },
    ];
    const then = { ...formatOf(...fields), identify: () => () => 'row' };
    const now = { ...formatOf(...fields.toReversed()), identify: then.identify };
    const record = { number: 1, length: 3, text: () => '' };
    expect(restoreFormat(snapshotLayout(then), [now]).identify!()(record)).toBeUndefined();
  });
});
