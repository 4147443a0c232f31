import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formatDecimal } from '../../src/common/values/money.js';
import { createRandom } from '../../src/common/values/random.js';
import { placeFields } from '../../src/record/layout/placement.js';
import { findProgram } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { layoutOf, readFile, write } from './files.js';

const cobc = findProgram('cobc');

const CLAUSES = [
  ...[
    '9(5)',
    'S9(7)V99',
    'S9(3) SIGN LEADING',
    'S9(3)V9 SIGN LEADING SEPARATE',
    'S99 SIGN TRAILING SEPARATE',
    'S9(25)V9(6)',
  ],
  ...['9(3)PP', 'SVPP9(3)', '9(4) BLANK WHEN ZERO'],
  ...['9 COMP-3', '9(4) COMP-3', 'S9(7)V99 COMP-3', 'S9(16)V99 PACKED-DECIMAL', 'S9(31) COMP-3'],
  ...[
    '9(4) COMP',
    'S9(2) COMP',
    'S9(7)V99 BINARY',
    '9(10) COMP-4',
    'S9(18) COMP',
    'S9(4) COMP-5',
    '9(9) COMP-5',
  ],
  ...[
    '+9(9).99',
    '9(5).99',
    '-9(4)',
    '9(4).9-',
    '-(8)9.99',
    '+(5)9',
    'ZZ,ZZ9.99',
    'Z(4).ZZ',
    'Z(5)-',
    '$$$,$$9.99CR',
  ],
  ...['$**,**9.99DB', '***.**', '$ZZ9.99+', '99/99/99', '999B999', '+++,+++.++', 'ZZZ.99'],
];
const ENTRIES = `05 ODD PIC X.
05 ON-WORD PIC S9(5) COMP SYNC.
05 RIGHT-TEXT PIC X(5) JUSTIFIED.
${CLAUSES.map((clause, index) => `05 F${index} PIC ${clause}.`).join('\n')}
05 SINGLE COMP-1.
05 WIDE COMP-2.`;

test.skipIf(!cobc)('records are those that GnuCOBOL writes, byte for byte', { timeout: 60_000 }, () => {
  const layout = layoutOf(ENTRIES, { floatFormat: 'ieee', littleEndian: true });
  const numbers = placeFields(layout).filter(({ kind }) => kind === 'number');
  const random = createRandom(1);
  const rows = Array.from({ length: 25 }, (_, row) => {
    const drawn = numbers.map(({ item, digits, signed }) => {
      const magnitude =
        row === 0 ? '0' : row === 1 ? '9'.repeat(digits) : random.digits(random.integer(1, digits));
      const value = BigInt(magnitude) * (signed && random.chance(0.5) ? -1n : 1n);
      return [item.name, item.picture!.endsWith('PP') ? value - (value % 100n) : value] as const;
    });
    return {
      ODD: 'A',
      'RIGHT-TEXT': 'AB',
      SINGLE: row * 0.25,
      WIDE: row * -1024.5 + 1,
      ...Object.fromEntries(drawn),
    };
  });
  const moves = (row: Record<string, unknown>) => [
    ...numbers.map(
      ({ item, scale }) =>
        `MOVE ${formatDecimal(row[item.name] as bigint, scale).replace(/^(-?)0\./, '$1.')} TO ${item.name}`,
    ),
    `MOVE 'A' TO ODD MOVE 'AB' TO RIGHT-TEXT MOVE ${row.SINGLE} TO SINGLE MOVE ${row.WIDE} TO WIDE WRITE REC`,
  ];
  const folder = scratchFolder();
  writeFileSync(
    join(folder, 'make.cob'),
    `IDENTIFICATION DIVISION. PROGRAM-ID. MAKE.
     ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL. SELECT OUT-FILE ASSIGN TO './records'.
     DATA DIVISION. FILE SECTION. FD OUT-FILE.\n01 REC.\n${ENTRIES}
     PROCEDURE DIVISION. OPEN OUTPUT OUT-FILE MOVE SPACES TO REC
     ${rows.flatMap(moves).join('\n')}
     CLOSE OUT-FILE STOP RUN.\n`,
  );
  execFileSync(cobc!, ['-x', '-j', '-w', '-free', '-fsign=EBCDIC', '-fbinary-size=2-4-8', 'make.cob'], {
    cwd: folder,
  });

  const form = { encoding: 'latin1', framing: 'fixed' };
  const { values, problems } = readFile(join(folder, 'records'), layout, form);
  expect(problems).toEqual([]);
  expect(values).toEqual(rows.map((row) => ({ ...row, _record: 'REC' })));
  const [ours, theirs] = [write(rows, layout, form), readFileSync(join(folder, 'records'))];
  expect(ours.toString('latin1')).toBe(theirs.toString('latin1'));
});
