import { expect, test } from 'vitest';
import { createRandom, type Random } from '../../src/common/values/random.js';
import { parseCopybook } from '../../src/record/copybook/read.js';
import { FileError, LayoutError } from '../../src/common/errors/errors.js';
import { FRAMINGS } from '../../src/record/framing/framings.js';
import { describeFile } from '../../src/record/file/detect/describe.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, layoutOf, readFile, write } from './files.js';

const COPYBOOK = `
000100 01  CLAIM.                                                       CLM00010
000200*    a comment
000300     05  KIND        PIC X VALUE 'A'.
000400         88  IS-OPEN VALUES 'A' THRU 'C'.
000500     05  AMOUNT      PIC S9(7)V99 COMP-3.
000600     05  AMOUNT-X    REDEFINES AMOUNT PIC X(5).
000700     05  SHOWN       PIC $$,$$9.99CR BLANK WHEN ZERO.
000800     05  N           PIC 9(2) COMP SYNC.
000900     05  LINE-ITEM   OCCURS 0 TO 3 TIMES DEPENDING ON N.
001000         10  RATE    PIC SVPP99 SIGN LEADING SEPARATE.
001100         10  NOTE    PIC X(9) JUST VALUE 'A LONG
001200-                    'TEXT'.
001300     05  WEIGHT      COMP-2.
`;
const INSERTS = [
  '.',
  ' ',
  '\n',
  '\t',
  '(',
  ')',
  "'",
  '9',
  '99999999',
  '*',
  '-',
  'V',
  'P',
  ' OCCURS 9999 ',
  ' REDEFINES N ',
  ' 01 ',
  ' 49 ',
  'FILLER',
  '\0',
  'é',
];

function mutated(random: Random, original: Buffer, insert: () => Buffer) {
  let bytes = original;
  for (let count = random.integer(1, 3); count > 0; count--) {
    const at = random.integer(0, bytes.length);
    const cut = random.pick([0, 1, 1, random.integer(0, 40), random.chance(0.2) ? bytes.length : 0]);
    const added = random.pick([insert(), insert(), Buffer.alloc(0), bytes.subarray(at >> 1, (at >> 1) + 30)]);
    bytes = Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + cut)]);
  }
  return bytes;
}

test('a damaged copybook gives layouts, or a refusal with its place', () => {
  const outcomes = { parsed: 0, refused: 0 };
  for (let seed = 0; seed < 4000; seed++) {
    const random = createRandom(seed);
    const text = mutated(random, Buffer.from(COPYBOOK), () => Buffer.from(random.pick(INSERTS))).toString();
    try {
      parseCopybook(text, 'claim.cpy');
      outcomes.parsed++;
    } catch (error) {
      expect(error, text).toBeInstanceOf(LayoutError);
      expect((error as Error).message).toMatch(/^claim\.cpy, line \d+, column \d+: /);
      outcomes.refused++;
    }
  }
  expect(Math.min(outcomes.parsed, outcomes.refused)).toBeGreaterThan(400);
});

test.each(['cp037', 'latin1', 'utf8', 'utf16'])(
  'a damaged %s file gives records or a refusal',
  (encoding) => {
    const folder = scratchFolder();
    const amount = encoding.startsWith('utf') ? 'S9(5)' : 'S9(5) COMP-3';
    const layout = layoutOf(`05 N PIC 9. 05 T PIC X(3) OCCURS 0 TO 4 DEPENDING ON N. 05 A PIC ${amount}.`);
    const rows = [['é'], [], ['A', 'B', 'C', 'D'], ['XYZ']].map((T) => ({ T, A: 12n }));
    const outcomes = { read: 0, refused: 0 };
    for (const [index, framing] of FRAMINGS.entries()) {
      const random = createRandom(index);
      const original = write(rows, layout, { encoding, framing });
      for (let round = 0; round < 40; round++) {
        const path = fileOf(
          mutated(random, original, () => Buffer.of(random.pick([0, 4, 0x0a, 0x15, 0x1a, 0xd8, 0xff]))),
          folder,
        );
        expect(describeFile(path).encoding).toBeDefined();
        try {
          const { values } = readFile(
            path,
            layout,
            random.pick([{}, { encoding, framing }, { framing: random.pick(FRAMINGS), encoding }]),
          );
          values.forEach((view) => Object.entries(view));
          outcomes.read++;
        } catch (error) {
          if (!(error instanceof FileError)) throw error;
          outcomes.refused++;
        }
      }
    }
    expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(40);
  },
);
