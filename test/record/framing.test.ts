import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { countRecords } from '../../src/record/file/count.js';
import type { Delimiting } from '../../src/record/file/file.js';
import { codePageTable, inspectRecord } from '../../src/record/file/inspect.js';
import { openRecords } from '../../src/record/file/reader.js';
import { createRecordFile } from '../../src/record/file/writer.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, hex, layoutOf, MAINFRAME, PC, read, readFile, tryWrite, write } from './files.js';

const LAYOUT = layoutOf('05 N PIC 9(2). 05 T PIC X(2).');
const ROWS = [
  { N: 1n, T: 'A' },
  { N: 2n, T: 'B' },
];

describe('reading', () => {
  test.each([
    ['cp037', 'fixed', 'F0F1C140 F0F2C240'],
    ['cp037', 'nl', 'F0F1C140 15 F0F2C240 15'],
    ['cp037', 'lf', 'F0F1C140 25 F0F2C240 25'],
    ['cp037', 'rdw', '00080000 F0F1C140 00080000 F0F2C240'],
    ['cp037', 'rdw-exclusive', '00040000 F0F1C140 00040000 F0F2C240'],
    ['cp037', 'rdw-le', '00000800 F0F1C140 00000800 F0F2C240'],
    ['cp037', 'rdw-le-exclusive', '00000400 F0F1C140 00000400 F0F2C240'],
    ['cp037', 'bdw', '00140000 00080000 F0F1C140 00080000 F0F2C240'],
    ['ascii', 'fixed', '30314120 30324220'],
    ['ascii', 'crlf', '30314120 0D0A 30324220 0D0A'],
    ['utf16be', 'lf', '0030003100410020 000A 0030003200420020 000A'],
  ])('%s %s is written so, detected, and may end in 0x1A', (encoding, framing, bytes) => {
    const form = { encoding, framing };
    expect(write(ROWS, LAYOUT, form)).toEqual(hex(bytes));
    expect(read(hex(bytes), LAYOUT)).toMatchObject({ form, values: ROWS, problems: [] });
    expect(read(hex(`${bytes}1A`), LAYOUT, form)).toMatchObject({ values: ROWS, problems: [] });
    expect(countRecords(fileOf(hex(bytes)), framing === 'fixed' ? { layouts: [LAYOUT] } : {})).toBe(2);
  });

  test('lines may be trimmed, and follow a byte-order mark', () => {
    expect(read('\ufeff01A\r\n02B\n\r\n\x1a', LAYOUT, { encoding: 'ascii' })).toMatchObject({
      values: ROWS,
      problems: [],
    });
  });

  test('text is UTF-8 or Windows-1252 by its last record as by its first, and positions count characters', () => {
    const start = '01A\n'.repeat(300_000);
    for (const [last, encoding] of [
      [Buffer.from('02é😀'), 'utf8'],
      [hex('3032E980'), 'windows-1252'],
    ] as const) {
      const cursor = openRecords(fileOf(Buffer.concat([Buffer.from(start), last])), { layouts: [LAYOUT] });
      while (cursor.next() && !cursor.isLast());
      expect([cursor.form.encoding, cursor.length, cursor.text(3, 1), cursor.check(LAYOUT)]).toEqual([
        encoding,
        4,
        'é',
        [],
      ]);
      cursor.close();
    }
  });

  test('a longer line is an error with both lengths, but for blanks under a copybook', () => {
    const message = 'expected a record of 4 bytes, found 6';
    expect(read('01A  X\n', LAYOUT).problems).toEqual([
      { severity: 'error', code: 'record-length', message },
    ]);
    expect(read('01A   \n', { ...LAYOUT, toleratesPadding: false }).problems).toMatchObject([
      { severity: 'error' },
    ]);
    expect(read('01A   \n', LAYOUT).problems).toMatchObject([{ severity: 'warning' }]);
  });

  test('a record that ends before a binary field is not padded', () => {
    const layout = layoutOf('05 T PIC X. 05 N PIC 9(4) COMP-5.');
    expect(read(hex('00050000 C1'), layout).problems).toMatchObject([
      { severity: 'error', code: 'record-length' },
    ]);
  });

  test.each([
    [
      'F0F1C140 F0F2C240 F0F3',
      'fixed',
      /10 bytes are 2 records of 4 bytes, with 2 bytes left over; records of 2 or 5/,
    ],
    ['F0F1C140 F0F2C240', 'rdw', /expected a record descriptor word.*--framing fixed/],
    ['00080000 F0F1C140 00080000 F0F2C240', 'bdw', /--framing rdw$/],
    ['00080000 F0F1C140 00080000 F0F2C240', 'fixed', /--framing rdw$/],
    ['00040000 F0F1C140 00040000 F0F2C240', 'rdw', /--framing rdw-exclusive/],
    ['00140000 00080000 F0F1C140 00080000 F0F2C240', 'rdw', /--framing bdw/],
    ['F0F1C14015'.repeat(4), 'fixed', /--framing lines/],
    ['00080000 F0F1C140 00080000 F0', 'rdw', /gives 4 bytes, and the file has only 1 more/],
    ['00080100 F0F1C140', 'rdw', /spanned records/],
    ['30314120'.repeat(4), 'fixed', /is ASCII text, not cp037/],
  ])('%s is refused as %s', (bytes, framing, cause) => {
    expect(() => read(hex(bytes), LAYOUT, { encoding: 'cp037', framing })).toThrow(cause);
  });

  test('a line past the limit is refused, though it can be counted', () => {
    const path = fileOf(`${'A'.repeat(9 * 2 ** 20)}\nB\n`);
    expect(() => readFile(path, LAYOUT, PC)).toThrow(/longer than the limit/);
    expect(countRecords(path)).toBe(2);
  });

  test.each(['cp037 bdw', 'utf8 crlf', 'utf16 fixed'])(
    'views and offsets outlast the chunks of a large file in %s',
    (name) => {
      const [encoding, framing] = name.split(' ') as [string, string];
      const layout = layoutOf('05 N PIC 9(6). 05 T PIC X(300).');
      const rows = Array.from({ length: 3000 }, (_, index) => ({ N: BigInt(index), T: 'é' }));
      const path = fileOf(write(rows, layout, { encoding, framing }));
      expect(readFile(path, layout).values.map(({ N }) => N)).toEqual(rows.map(({ N }) => N));

      const cursor = openRecords(path, { layouts: [layout] });
      while (cursor.number < 2500) cursor.next();
      expect(inspectRecord(path, cursor, layout, cursor.form)).toMatchObject({
        values: rows[2499],
        problems: [],
      });
      expect(read(cursor.framedBytes(), layout, cursor.form).values).toMatchObject([rows[2499]]);
      cursor.close();
    },
  );

  test('the inspector has the table of a page', () => {
    expect([codePageTable('IBM-1047')[0xad], codePageTable('ascii')[0xad]]).toEqual(['[', undefined]);
  });
});

describe('detecting awkward files', () => {
  const PACKED = layoutOf('05 N PIC S9(3) COMP-3. 05 T PIC X(2).');

  test.each([
    ['lines', 'éèñü\nçàéö\n'],
    ['fixed records', 'éèñüçàé '],
  ])('UTF-8 %s full of accents are not EBCDIC', (_, text) => {
    const { form, values } = read(text, layoutOf('05 T PIC X(4).'));
    expect([form.encoding, values[0]?.T]).toEqual(['utf8', 'éèñü']);
  });

  test.each(['F0F1C140 0A F0F2C240 0A', 'F0F1C1 0D0A F0F2C2 0D0A 1A'])(
    'EBCDIC with the line ends of ASCII: %s',
    (bytes) => {
      const { values, problems } = read(hex(bytes), LAYOUT);
      expect([values.map(({ N, T }) => ({ N, T })), problems]).toEqual([ROWS, []]);
    },
  );

  test('a packed redefinition that the file does not use leaves its lines as lines', () => {
    const layout = layoutOf('05 T PIC X(4). 05 P REDEFINES T PIC S9(7) COMP-3.');
    expect(read('ABCD\n12\n1234\n', layout, { encoding: 'ascii' }).values.map(({ T }) => T)).toEqual([
      'ABCD',
      '12',
      '1234',
    ]);
  });

  test.each([
    ['full lines with a line end among their digits', '155C C1C2 15 250D C1C2 15', [155n, -250n]],
    ['the same with no last line end', '155C C1C2 25 250D C1C2', [155n, -250n]],
    ['two fixed records, the second beginning with 0x15', '001C C1C2 155C C1C2', [1n, 155n]],
    ['trimmed lines', '001C C1 15 002C C1C2 15', [1n, 2n]],
  ])('packed fields in %s', (_, bytes, numbers) => {
    const { values, problems } = read(hex(bytes), PACKED);
    expect([values.map(({ N }) => N), problems]).toEqual([numbers, []]);
  });

  test('lines asked of fixed records are refused, with the framing that fits', () => {
    expect(() => read('01A 02B ', LAYOUT, { framing: 'lines' })).toThrow(/--framing fixed/);
  });
});

describe('writing', () => {
  test('records are appended all or none, and a reserved one is filled in after it was flushed', () => {
    const path = join(scratchFolder(), 'out');
    const header = layoutOf('05 COUNT PIC 9(6).');
    const writer = createRecordFile(path, { layouts: [header, LAYOUT], encoding: 'ascii', framing: 'fixed' });
    const fill = writer.reserve({ layout: header, values: {} });
    const [good, bad] = [
      { layout: LAYOUT, values: ROWS[0]! },
      { layout: LAYOUT, values: { N: 100n } },
    ];
    expect(writer.append([good, bad])).toMatchObject([{ field: 'N' }]);
    expect(writer.check([good])).toEqual([]);
    for (let count = 0; count < 60_000; count++) writer.append([good]);
    expect(fill({ COUNT: BigInt(writer.count) })).toEqual([]);
    writer.close();
    expect(readFileSync(path, 'latin1') === `060001${'01A   '.repeat(60_000)}`).toBe(true);
  });

  test('nothing that would be read as a line end goes into a line', () => {
    expect(tryWrite([{ values: { T: 'A\n' } }], LAYOUT, PC).problems).toMatchObject([
      { code: 'line-end', field: 'T' },
    ]);
    const packed = layoutOf('05 P PIC 9(3) COMP-3.');
    expect(
      tryWrite([{ values: { P: 150n } }], packed, { ...MAINFRAME, framing: 'lines' }).problems,
    ).toMatchObject([{ code: 'line-end' }]);
  });

  test("a format's own delimiters are written and read", () => {
    const delimiting: Delimiting = {
      split: (text) => [...text].join('').split(/\$\s*/).filter(Boolean),
      between: (previous) => (previous === undefined ? '' : '$\n'),
    };
    const [layout, path] = [{ ...LAYOUT, trimmed: true }, join(scratchFolder(), 'out')];
    const writer = createRecordFile(path, {
      layouts: [layout],
      delimiting,
      encoding: 'ascii',
      framing: 'crlf',
    });
    writer.append(ROWS.map((values) => ({ layout, values })));
    writer.close();
    expect(readFileSync(path, 'latin1')).toBe('01A$\r\n02B$\r\n');
    expect(readFile(path, layout, { delimiting })).toMatchObject({ values: ROWS, problems: [] });
  });
});
