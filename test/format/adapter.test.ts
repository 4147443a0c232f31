import { expect, test } from 'vitest';
import { toBuiltIn, toCustom } from '../../src/format/adapt/adapter.js';
import { pairRecords } from '../../src/format/adapt/pairing.js';
import { constant, date, digits, group, number, repeat, text } from '../../src/format/model/fields.js';
import { record } from '../../src/format/model/format.js';

const builtIn = record('payment', [
  constant('KIND', 'D'),
  group('PAYEE', [digits('ID', 4), text('NOTE', 5)]),
  repeat('LINES', 2, [date('PAID', 'yyyyMMdd'), number('AMOUNT', '9(5)V99')]),
]);
const custom = record('ROW', [
  constant('KIND', 'P'),
  repeat('LINES', 2, [number('AMOUNT', 'S9(7)V99'), date('PAID', 'MMddyyyy')]),
  digits('PAYEE-NO', 6),
  text('WING', 4),
]);
const pair = pairRecords([builtIn], [custom], { ID: 'PAYEE-NO' })[0]!;
const CUSTOM = {
  KIND: 'P',
  LINES: [
    { AMOUNT: 12_345n, PAID: '03022026' },
    { AMOUNT: null, PAID: '20260302' },
  ],
  'PAYEE-NO': '000042',
  WING: 'EAST',
};

test('a custom record is read in the built-in names, groups, widths and date patterns', () => {
  const values = toBuiltIn(pair, () => true)(CUSTOM);
  expect(values).toEqual({
    _record: 'payment',
    WING: 'EAST',
    KIND: 'D',
    PAYEE: { ID: '0042', NOTE: '' },
    LINES: [
      { PAID: '20260302', AMOUNT: 12_345n },
      { PAID: '????????', AMOUNT: null },
    ],
  });
  expect(values.ID).toBe('0042');
});

test('a field that the custom record lacks throws when it is read, and only then', () => {
  const values = toBuiltIn(pair, () => false)(CUSTOM);
  expect(values.ID).toBe('0042');
  expect(() => values.NOTE).toThrow('NOTE is read by the mapping');
  expect(() => ({ ...(values.PAYEE as object) })).toThrow('NOTE is read by the mapping');
});

test('built-in values are written in the custom names, and a name given alone wins over its group', () => {
  const written = { KIND: 'D', PAYEE: { ID: '0001' }, ID: '0042', WING: 'EAST' };
  expect(toCustom(pair, () => false)({ ...written, LINES: [{ PAID: '20260302', AMOUNT: 5n }] })).toEqual({
    'PAYEE-NO': '000042',
    WING: 'EAST',
    LINES: [{ AMOUNT: 5n, PAID: '03022026' }],
  });
});

test('a value is dropped only if the site has agreed to do without its field', () => {
  expect(toCustom(pair, () => false)({ NOTE: '' })).toEqual({});
  expect(toCustom(pair, () => true)({ NOTE: 'LATE' })).toEqual({});
  expect(() => toCustom(pair, () => false)({ NOTE: 'LATE' })).toThrow('NOTE is written by the mapping');
});
