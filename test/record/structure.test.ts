import { expect, test } from 'vitest';
import { inspectRecord } from '../../src/record/file/inspect.js';
import type { Values } from '../../src/record/layout/layout.js';
import { placeFields, recordLength, withRedefinition } from '../../src/record/layout/placement.js';
import { fileOf, hex, layoutOf, MAINFRAME, PC, read, tryWrite, write } from './files.js';

const text = (rows: Values[], layout: Parameters<typeof write>[1], form = PC) =>
  write(rows, layout, form).toString();
const RDW = { encoding: 'ascii', framing: 'rdw' };

test('members are read and written under their group, or directly where the name is unique', () => {
  const layout = layoutOf('05 A. 10 X PIC X. 10 Y PIC X. 05 B. 10 X PIC X. 05 FILLER. 10 Z PIC 9.');
  const [view] = read('abc1', layout, PC).values as [Values];
  expect({ ...view }).toEqual({ A: { X: 'a', Y: 'b' }, B: { X: 'c' }, Z: 1n, _record: 'REC' });
  expect([view.Y, view.X]).toEqual(['b', undefined]);
  expect(text([view, { ...view, Y: 'y' }, { B: { X: 'x' }, other: 1n }], layout)).toBe('abc1\nayc1\n  x \n');
});

test('a name is only ever a name', () => {
  const names = ['constructor', '__proto__', '"]; throw 1; //', '${x}\n`'];
  const layout = { name: "'", items: names.map((name) => ({ name, picture: 'X' })) };
  const [view] = read('abcd', layout, PC).values as [Values];
  expect(names.map((name) => view[name])).toEqual(['a', 'b', 'c', 'd']);
  expect(text([view, {}], layout)).toBe('abcd\n    \n');
});

test('SYNC aligns binary fields, in every entry of an array', () => {
  const layout = layoutOf('05 A PIC X. 05 T OCCURS 2. 10 B PIC X. 10 C PIC S9(9) COMP SYNC. 10 D PIC X.');
  expect(
    placeFields(layout)
      .map(({ path, start }) => `${path.join('.')}@${start}`)
      .join(' '),
  ).toBe('A@1 T.0.B@2 T.0.C@5 T.0.D@9 T.1.B@10 T.1.C@13 T.1.D@17');
});

const VIEWS = layoutOf(
  '05 NUM PIC 9(3). 05 TXT REDEFINES NUM PIC X(5). 05 PART REDEFINES NUM. 10 P PIC 9. 05 LAST PIC X.',
);

test('under REDEFINES only the original must be valid, and it is written unless it has no values', () => {
  const layout = layoutOf('05 TXT PIC X(3). 05 NUM REDEFINES TXT PIC 9(3).');
  expect(read('abc', layout, PC)).toMatchObject({ values: [{ TXT: 'abc', NUM: null }], problems: [] });
  expect(
    text(
      [
        { NUM: 12n, TXT: '999de', P: 5n },
        { NUM: null, TXT: 'ab' },
        { P: 7n, LAST: 'z' },
      ],
      VIEWS,
    ),
  ).toBe('012de \nab    \n7    z\n');
});

test('a chosen redefinition is the one checked, and a variable record ends with it', () => {
  expect(recordLength(withRedefinition(VIEWS, 'PART'))).toBe(6);
  expect(read('7abcdz', withRedefinition(VIEWS, 'PART'), PC)).toMatchObject({
    values: [{ P: 7n, LAST: 'z' }],
    problems: [],
  });
  const short = withRedefinition(layoutOf('05 LONG PIC X(9). 05 SHORT REDEFINES LONG PIC X(2).'), 'SHORT');
  expect(write([{ SHORT: 'A' }], short, RDW)).toEqual(hex('00060000 4120'));
});

const COUNTED = layoutOf('05 N PIC 9. 05 T PIC XX OCCURS 0 TO 3 DEPENDING ON N. 05 AFTER PIC 9.');

test('a DEPENDING ON array is stored whole in fixed framing, and by its count in the others', () => {
  const rows = [{ T: ['ab'], AFTER: 7n }];
  expect(text(rows, COUNTED, { encoding: 'ascii', framing: 'fixed' })).toBe('1ab    7');
  expect(text(rows, COUNTED)).toBe('1ab7\n');
  expect(read('1abcdef7', COUNTED).values).toMatchObject(rows);
  expect(read('1abX\n', COUNTED).problems).toMatchObject([{ field: 'AFTER', columns: [4, 4] }]);
});

test('the inspector places fields as they are stored', () => {
  const { fields } = inspectRecord(fileOf('1ab7\n'), { offset: 0, length: 4 }, COUNTED, PC);
  expect(fields.map(({ path, start }) => `${path.join('.')}@${start}`)).toEqual(['N@1', 'T.0@2', 'AFTER@4']);
});

test('a count must be within its range, and agree with the entries and the length', () => {
  expect(read('4ab7\n', COUNTED).problems[0]).toMatchObject({ code: 'bad-count', field: 'N' });
  expect(read(hex('00070000 336162'), COUNTED, RDW).problems).toMatchObject([{ code: 'record-length' }]);
  const codes = (values: Values) => tryWrite([{ values }], COUNTED, PC).problems.map(({ code }) => code);
  expect(
    [{ N: 2n, T: ['a'] }, { N: 1n, T: ['a', 'b'] }, { T: ['a', 'b', 'c', 'd'] }, { N: 1n, T: ['a', ''] }].map(
      codes,
    ),
  ).toEqual([['bad-count'], ['bad-count'], ['too-long'], []]);
});

test('unmapped bytes give the same bytes back, but never undo a change', () => {
  const layout = layoutOf('05 FILLER PIC X(4). 05 A PIC S9(2). 05 B PIC S9 COMP-3.');
  const bytes = hex('C1000000 40F5 0D');
  const [{ values, residue }] = read(bytes, layout, MAINFRAME).records as [
    { values: Values; residue: string },
  ];
  expect(tryWrite([{ values, residue }], layout, MAINFRAME).bytes).toEqual(bytes);
  expect(tryWrite([{ values: { ...values, A: -12n }, residue }], layout, MAINFRAME).bytes).toEqual(
    hex('C1000000 F1D2 0D'),
  );
  expect(tryWrite([{ values, residue: 'cp037 nonsense' }], layout, MAINFRAME).problems).toMatchObject([
    { code: 'bad-residue' },
  ]);
});
