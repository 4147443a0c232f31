import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fillDatasetName } from '../../src/format/model/files.js';
import { addMonths, formatDate, readDate, wallTime } from '../../src/common/values/dates.js';
import { Findings, FINDINGS_KEPT } from '../../src/common/errors/findings.js';
import { formatDecimal, parseDecimal } from '../../src/common/values/money.js';
import { NumberSet } from '../../src/common/keyset/number-set.js';
import { openStore } from '../../src/storage/scratch/scratch.js';
import { scratchFolder } from '../support/scratch.js';

test('dates are read only when they are real', () => {
  expect(readDate('02292024', 'MMddyyyy')).toBe('2024-02-29');
  expect(readDate('2024366', 'yyyyDDD')).toBe('2024-12-31');
  for (const text of ['19000229', '00000000', '2024 101', '20241301', ''])
    expect(readDate(text, 'yyyyMMdd')).toBeUndefined();
  expect(readDate('2023366', 'yyyyDDD')).toBeUndefined();
  expect(formatDate('2024-03-01', 'yyDDD')).toBe('24061');
  expect(addMonths('2024-08-31', 6)).toBe('2025-02-28');
  expect(wallTime(new Date('2026-07-01T03:30:00Z'), 'America/New_York')).toBe('2026-06-30T23:30:00');
});

test('a dataset name is filled, and stays a plain file name', () => {
  expect(fillDatasetName('A.{state}.D{yyMMdd}.T{HHmm}', '2026-03-02T09:30:00', { state: 'CT' })).toBe(
    'A.CT.D260302.T0930',
  );
  expect(() => fillDatasetName('{state}', '2026-03-02T09:30:00', { state: '../x' })).toThrow(
    /plain file name/,
  );
  expect(() => fillDatasetName('{stat}', '2026-03-02T09:30:00')).toThrow(/\{stat\}/);
});

test('decimals are exact', () => {
  expect(formatDecimal(-5n, 2)).toBe('-0.05');
  expect(parseDecimal('90071992547409.93', 2)).toBe(9007199254740993n);
  expect(parseDecimal('1.005', 2)).toBeUndefined();
});

test('a NumberSet agrees with a Set', () => {
  const numbers = fc.array(fc.oneof(fc.nat(3000), fc.maxSafeNat()), { minLength: 2000, maxLength: 4000 });
  const agrees = (added: number[]) => {
    const [ours, theirs] = [new NumberSet(), new Set<number>()];
    return added.every(
      (number) => ours.add(number) === (theirs.size !== theirs.add(number).size) && ours.has(number),
    );
  };
  fc.assert(fc.property(numbers, agrees), { seed: 1, numRuns: 10 });
});

test('a flood of notes is counted, and cannot hide an error', () => {
  const findings = new Findings();
  for (let record = 1; record <= 2 * FINDINGS_KEPT.inAll; record++) {
    findings.add({ file: 'f', record }, { severity: 'note', code: `cause-${record % 20}`, message: 'cut' });
  }
  findings.add({ file: 'f' }, { severity: 'error', code: 'late', message: 'bad' });
  expect(findings.kept).toHaveLength(FINDINGS_KEPT.inAll + 1);
  expect(findings.kept.at(-1)!.code).toBe('late');
  expect(findings.counts()[0]!.count).toBe(1000);
});

test('a store keeps bigints, walks a prefix in order across pages, and tells its changes', () => {
  const path = join(scratchFolder(), 'state.db');
  const store = openStore(path);
  const debts = store.collection<{ cents: bigint }>('debts');
  const keys = Array.from({ length: 2500 }, (_, index) => `a/${String(index).padStart(4, '0')}`);
  store.load(keys.map((key) => ({ collection: 'debts', key, value: '{"cents":{"$n":"1"}}' })));
  debts.set('b', { cents: 2n ** 70n });
  debts.delete('a/0000');
  expect(Array.from(debts.entries('a/'), ([key]) => key)).toEqual(keys.slice(1));
  expect(Array.from(store.changes(), ({ key }) => key)).toEqual(['a/0000', 'b']);
  store.commit();
  debts.delete('b');
  store.close();

  const reopened = openStore(path);
  expect(reopened.collection('debts').get('b')).toEqual({ cents: 2n ** 70n });
  reopened.close();
});
