import { describe, expect, test } from 'vitest';
import type { FieldRule, Item, Value } from '../../src/record/layout/layout.js';
import { hex, layoutOf, MAINFRAME, PC, read, tryWrite, write } from './files.js';

const field = (clause: string) => layoutOf(`05 F ${clause}.`, { floatFormat: 'ibm' });
const readOne = (clause: string, content: string | Buffer) =>
  read(
    content,
    field(clause),
    typeof content === 'string' ? { encoding: 'ascii', framing: 'fixed' } : MAINFRAME,
  );

describe('numbers', () => {
  test.each<[string, string, Value]>([
    ['PIC S9(3)V99', 'F0F1F2F3D4', -1234n],
    ['PIC S9(3) SIGN LEADING', 'C1F2F3', 123n],
    ['PIC S9(3).9', 'F1F2F34BD4', -1234n],
    ['PIC S9(4) COMP-3', '01234D', -1234n],
    ['PIC 9(3) COMP-3', '4040', null],
    ['PIC S9(16)V99 COMP-3', '0999999999999999999C', 999_999_999_999_999_999n],
    ['PIC S9(4) COMP', 'FFFE', -2n],
    ['PIC 9(4) COMP-5', 'FFFF', 65_535n],
    ['PIC 9(4) COMP-9', '0201', 258n],
    ['PIC 9(2)PPP COMP', '000C', 12_000n],
    // A sign, a power of 16 above 64, and a fraction: 0x41 0x10 is 16 times 1/16.
    ['COMP-1', '41100000', 1],
    ['COMP-1', 'C1F00000', -15],
    ['COMP-2', '4080000000000000', 0.5],
    ['COMP-1', '4019999A', 0.1],
  ])('%s stores %s', (clause, bytes, value) => {
    expect(readOne(clause, hex(bytes)).records).toEqual([
      { values: { F: value, _record: 'REC' }, problems: [] },
    ]);
    expect(write([{ F: value }], field(clause), MAINFRAME)).toEqual(hex(bytes));
  });

  test.each([
    ['123A', 123n],
    ['123B', -123n],
    ['123E', 123n],
  ])('the alternate packed sign of %s is read', (bytes, F) => {
    expect(readOne('PIC S9(3) COMP-3', hex(bytes)).records).toMatchObject([{ values: { F }, problems: [] }]);
  });

  test.each([
    ['0000{', 0n],
    ['0012I', 129n],
    ['0012}', -120n],
    ['0012R', -129n],
    ['0012p', -120n],
    ['0012y', -129n],
    ['     ', null],
  ])('an ASCII S9(5) reads "%s"', (text, value) =>
    expect(readOne('PIC S9(5)', text)).toMatchObject({ values: [{ F: value }], problems: [] }),
  );

  test.each<[string, string | Buffer, string]>([
    ['PIC +9(3).99', '+12X.00', 'expected a signed amount, found a letter in column 4'],
    ['PIC 9(3)', '12}', 'overpunched sign in column 3'],
    ['PIC 9(3)', hex('F1F2C3'), 'overpunched sign in column 3'],
    ['PIC 9(3)', '12 ', 'found a blank in column 3'],
    ['PIC S9(3)', hex('F1F2E3'), 'found a letter in column 3'],
    ['PIC ZZ9.99', '1 2.00', 'found a blank in column 2'],
    ['PIC --9', '123', 'at most 2 digits'],
    ['PIC 9(3) COMP-3', hex('123D'), 'a minus sign'],
    ['PIC S9(3) COMP-3', hex('1A3C'), 'no digit in column 1'],
    ['PIC S9(3) COMP-3', hex('0000'), 'low-values'],
    ['PIC S9(2) COMP-3', hex('123C'), 'more than the 2 digits'],
    ['PIC 9(4) COMP', hex('4040'), 'within the picture 9(4)'],
    ['PIC X(3)', 'A\u00e9', 'a byte that is not ascii in column 2'],
  ])('%s refuses what it does not allow (%#)', (clause, content, cause) => {
    const { values, problems } = readOne(clause, content);
    expect(values[0]!.F).toBeNull();
    expect(problems).toMatchObject([
      { severity: 'error', field: 'F', message: expect.stringContaining(cause) },
    ]);
  });

  test('values that are not in doubt are read with a warning', () => {
    const warned = (F: bigint) => ({ values: [{ F }], problems: [{ severity: 'warning' }] });
    expect(readOne('PIC 9(4)', '  12')).toMatchObject(warned(12n));
    expect(readOne('PIC 9(3) COMP-3', hex('123C'))).toMatchObject(warned(123n));
    const loose = (picture: string, text: string) =>
      read(text, layoutOf(`05 F PIC ${picture}.`, { looseNumbers: true }), PC);
    expect(loose('9(5).99', '78.09')).toMatchObject(warned(7809n));
    expect(loose('9(3)', '33\0')).toMatchObject(warned(33n));
    expect(loose('9(5)V99', '7809').problems).toMatchObject([{ severity: 'error' }]);
  });

  test.each<[string, Value, string]>([
    ['PIC X(2)', 'ABC', 'too-long'],
    ['PIC X(2)', '€', 'unmappable-character'],
    ['PIC X(2)', 1n, 'wrong-type'],
    ['PIC 9(2)V9', 1000n, 'too-large'],
    ['PIC 9(3)', 2n ** 64n + 5n, 'too-large'],
    ['PIC S9(3) COMP-3', -(2n ** 32n) - 5n, 'too-large'],
    ['PIC 9(2)', -1n, 'negative'],
    ['PIC 9(2)', 1.5, 'wrong-type'],
    ['PIC 9PP', 150n, 'too-precise'],
    ['PIC S9(4) COMP-5', 40_000n, 'too-large'],
    ['PIC 9(4) COMP', null, 'required'],
    ['COMP-1', 1e80, 'too-large'],
  ])('%s is not written with %s', (clause, F, code) => {
    const { bytes, problems } = tryWrite([{ values: { F } }], field(clause), MAINFRAME);
    expect(problems).toMatchObject([{ severity: 'error', code, field: 'F' }]);
    expect(bytes).toHaveLength(0);
  });
});

describe('rules', () => {
  test.each<[FieldRule, string[], string[]]>([
    [{ required: true }, ['A', ' A'], ['']],
    [{ oneOf: ['A', 'BC'] }, ['A', 'BC', ''], ['B', ' A']],
    [{ min: 5n, max: 10n }, ['5', '010'], ['4', '11', 'X']],
    [{ characters: 'AB', called: 'A and B' }, ['ABBA'], ['A B', 'a']],
    [{ leftJustified: true }, ['A', ''], [' A']],
    [{ date: 'yyyyMMdd' }, ['20240229', '20000229'], ['19000229', '20230431', '00000000', '2023011']],
    [{ date: 'yyyyDDD', orZeros: true }, ['2024366', '0000000'], ['2023366']],
    [{ pattern: 'A|B\\d', called: 'a code' }, ['A', 'B1'], ['A1', 'B']],
    [
      { ssn: true },
      ['219090001'],
      ['000090001', '666090001', '900090001', '219000001', '219090000', '21909000'],
    ],
  ])('rule %#', (rule, good, bad) => {
    const item: Item = { name: 'F', picture: 'X(9)', rules: [{ ...rule, code: 'E1' }] };
    const layout = { name: 'R', items: [{ name: 'K', picture: 'X', initial: 'K' }, item] };
    const texts = [...good, ...bad];
    const codes = [...good.map(() => []), ...bad.map(() => ['E1'])];
    const { records } = read(texts.map((text) => `K${text}\n`).join(''), layout, PC);
    expect(records.map(({ problems }) => problems.map(({ code }) => code))).toEqual(codes);
    const written = tryWrite(
      texts.map((F) => ({ values: { F } })),
      layout,
      PC,
    );
    expect(written.bytes.toString()).toBe(good.map((text) => `K${text.padEnd(9)}\n`).join(''));
  });
});
