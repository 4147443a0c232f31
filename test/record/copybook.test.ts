import { expect, test } from 'vitest';
import { parseCopybook, readCopybook } from '../../src/record/copybook/read.js';
import { placeFields } from '../../src/record/layout/placement.js';
import { encodeText } from '../../src/common/encoding/unicode.js';
import { fileOf, layoutOf } from './files.js';

/** Each layout as its name, then its fields with their lengths. */
function outline(text: string) {
  const { layouts, warnings } = parseCopybook(text, 'dir/pay.cpy');
  const fields = layouts.map(
    (layout) =>
      `${layout.name}: ${placeFields(layout)
        .map(({ path, length }) => `${path.join('.')}=${length}`)
        .join(' ')}`,
  );
  return { fields: fields.join('; '), warnings };
}

const card = (text: string, identification = 'PAY00010') => text.padEnd(72) + identification;

test.each([
  ['free format', '01 R.\n  05 A PIC X(2). *> note\n* comment\n  05 B PIC S9(5) COMP-3.'],
  ['one line', '01 R. 05 A PIC XX, VALUE SPACES. 05 B PIC IS S9(5); USAGE IS COMPUTATIONAL-3.'],
  [
    'cards',
    [
      card('000100 01  R.'),
      card('000200*    05 OLD PIC X.'),
      card('ARMSEC     05 A'),
      card('000400  PIC X(2).'),
      card('    50     05 B PIC S9(5) COMP-3.'),
    ].join('\r\n'),
  ],
  ['tabs and lower case', '\t01 R.\n\t\t05\tA\tpic x(02).\n\t\t\t\t\t05 B pic s9(5) packed-decimal.\n\x1a'],
  [
    'comments and directives',
    '       01 R.\n         * late star\n      /\n       EJECT\n      D 05 X PIC X.\n       05 A PIC X (2). .\n*CHG01 05 B PIC S9(5) COMP-3.',
  ],
  [
    'continuations',
    `       01 R.\n       05 A PIC X(2) VALUE 'IT''S. \n      -    'LONG'.\n       05 B PIC S9(5) CO\n      -    MP-3.`,
  ],
  [
    'conditions',
    "01 R.\n05 A PIC XX.\n88 OK VALUES ARE 'A', 'B' THRU 'D' X'00'.\n05 B PIC S9(5) COMP-3 VALUE -1.\n88 LOW VALUE\n1 THRU 5\n10\n20.",
  ],
  [
    'an entry that ends at column 72',
    `       01 R.\n       05 A${'PIC X(2).'.padStart(61)}00000020\n       05 B PIC S9(5)${'COMP-3'.padStart(51)}PAY00030\n       .`,
  ],
])('%s', (_, text) => {
  expect(outline(text)).toEqual({ fields: 'R: A=2 B=3', warnings: [] });
});

test.each([
  ['no 01 level', '05 A PIC X.\n05 G.\n10 B PIC X.', 'PAY: A=1 G.B=1'],
  [
    'several 01 levels',
    '01 H PIC X(3).\n01 D REDEFINES H.\n05 A PIC X.\n77 W PIC 9.',
    'H: H=3; D: A=1; W: W=1',
  ],
  ['uneven levels', '01 R.\n05 G.\n20 A PIC X.\n10 B PIC X.\n03 C PIC X.', 'R: G.A=1 G.B=1 C=1'],
  [
    "a group's usage and sign",
    '01 R SIGN LEADING SEPARATE.\n05 G COMP-3.\n10 A PIC S9(5).\n05 B PIC S9.\n05 C PIC 9.',
    'R: G.A=3 B=2 C=1',
  ],
  [
    'unnamed items',
    '01 R.\n05 PIC X.\n05 filler.\n10 A PIC X.\n05 OCCURS 2.\n10 B PIC X.',
    'R: FILLER=1 A=1 FILLER.0.B=1 FILLER.1.B=1',
  ],
  [
    'keys and indexes',
    '01 R.\n05 G.\n10 N PIC 9.\n05 T OCCURS 1 TO 2 DEPENDING N IN G ASCENDING KEY IS T INDEXED BY I J PIC X.',
    'R: G.N=1 T.0=1 T.1=1',
  ],
])('%s', (_, text, fields) => {
  expect(outline(text)).toEqual({ fields, warnings: [] });
});

test.each([
  [
    `       01 R.\n       05 A${'PIC S9(5) COMP-3.'.padStart(65)}`,
    'R: A=3',
    /line 2, column 73: .*read in full/,
  ],
  [`       01 R.\n       05 A${'PIC 9(5).99.'.padStart(64)}`, 'R: A=8', /read in full/],
  [`       01 R.\n${card('       05 A PIC X.', '05 B PIC X.')}`, 'R: A=1', /cut off/],
  ['01 R.\n05 A PIC X\n05 B PIC X.', 'R: A=1 B=1', /line 2, column 1: .*period/],
  ['01 R.\n05 A PIC X.\n05 A PIC XX.', 'R: A=1 A-2=2', /called A-2/],
  ['01 R.\n05 A COMP-1.', 'R: A=4', /--float/],
])('a doubtful copybook is read with a warning (%#)', (text, fields, warning) => {
  expect(outline(text)).toEqual({ fields, warnings: [expect.stringMatching(warning)] });
});

test.each([
  ['05 A PIC N(3).', 'column 1: A: the picture N(3) is for double-byte'],
  ['05 A PIC 9(3) COMP-X.', 'column 15: COMP-X is not supported'],
  ['05 A POINTER.', 'column 6: POINTER is not supported'],
  ['COPY OTHER.', 'column 1: COPY is not supported'],
  ['66 A RENAMES B.', 'column 1: level 66'],
  ['05 A PIC X WOBBLE.', 'column 12: expected a clause or a period, found WOBBLE'],
  ["05 A PIC X VALUE 'A.", 'column 18: the literal has no closing quote'],
  ['05 A PIC 9V9V9.', 'column 1: A: the picture 9V9V9'],
  ['05 A PIC X COMP-3.', 'column 1: A: a packed field'],
  ['05 A.', 'column 1: A: it has neither'],
  ['05 A PIC X. 10 B PIC X.', 'column 1: A: it has both'],
  ['05 A REDEFINES Z PIC X.', 'column 1: A: it redefines Z'],
  ['05 A PIC X OCCURS 3 DEPENDING ON Z.', 'column 1: A: it depends on Z'],
  ['05 A PIC 9(39).', 'column 1: A: the picture 9(39) has more than 38 digits'],
  ['05 A PIC X(999999999).', 'column 1: A: the record would be longer than the limit'],
  [
    '05 G OCCURS 9999. 10 A PIC X OCCURS 9999.',
    'column 19: A: OCCURS gives the record more fields than the limit',
  ],
])('%s is refused with its place', (entry, cause) => {
  expect(() => layoutOf(entry)).toThrow(`test.cpy, line 2, ${cause}`);
});

test('VALUE is what an absent field is written as, and an SSN keeps its zeros', () => {
  const { items } = layoutOf(
    "05 FILLER PIC X VALUE '-'. 05 A PIC S9V99 VALUE -1.5. 05 CLI-SSN PIC 9(9). 05 SSN-COUNT PIC 9(9).",
  );
  expect(items.map(({ initial, identifier }) => initial ?? identifier)).toEqual([
    '-',
    -150n,
    true,
    undefined,
  ]);
});

test('a copybook may itself be EBCDIC cards', () => {
  const path = fileOf(encodeText(card('       01 R.') + card('          05 A PIC X(2).'), 'cp037')!);
  expect(readCopybook(path).layouts).toMatchObject([{ name: 'R', items: [{ name: 'A', picture: 'X(2)' }] }]);
});
