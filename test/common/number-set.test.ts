import { expect, test } from 'vitest';
import { NumberSet, RepeatFinder } from '../../src/common/keyset/number-set.js';
import { createRandom } from '../../src/common/values/random.js';

test('a NumberSet takes batches up to a number that it has, in slots and in bits', () => {
  const numbers = new NumberSet();
  const run = new Float64Array(1_000);
  for (let first = 0; first < 12_800_000; first += run.length) {
    for (let index = 0; index < run.length; index++) run[index] = 75 * (first + index);
    if (numbers.addWhileNew(run, 0, run.length) !== run.length) throw new Error(`stopped near ${first}`);
    const repeats = Float64Array.of(75 * first + 1, 75 * Math.floor(first / 2), 75 * first + 2);
    if (numbers.addWhileNew(repeats, 0, 3) !== 1 || numbers.has(75 * first + 2))
      throw new Error(`missed ${first}`);
  }
  expect(numbers.addWhileNew(Float64Array.of(0, 3, 4, 1e9, 5), 1, 5)).toBe(3);
  expect(numbers.addWhileNew(Float64Array.of(5, NaN), 0, 2)).toBe(1);
}, 120_000);

test('a NumberSet loses nothing when its small numbers become bits', () => {
  const numbers = new NumberSet();
  const count = 12_800_000;
  let added = 0;
  let found = 0;
  for (let index = 0; index < count; index++) added += Number(numbers.add(999_999_999 - 2 * index));
  for (let index = 0; index < 2 * count; index++) found += Number(numbers.has(999_999_999 - index));
  expect([added, found]).toEqual([count, count]);
  expect([0, 0, 999_999_999, 1e9, 1e9].map((each) => numbers.add(each))).toEqual([
    true,
    false,
    false,
    true,
    false,
  ]);
}, 120_000);

test('a RepeatFinder finds just the numbers that came twice, near each other or far apart', () => {
  const random = createRandom(1);
  const numbers = Array.from({ length: 20_000 }, () => random.integer(0, 40_000) * random.pick([1, 1e6]));
  const counts = new Map<number, number>();
  const finder = new RepeatFinder();
  for (const number of numbers) {
    counts.set(number, (counts.get(number) ?? 0) + 1);
    finder.see(number);
  }
  const repeated = finder.finish();
  const expected = numbers.filter((number) => counts.get(number)! > 1);
  expect(expected.length).toBeGreaterThan(1_000);
  expect(numbers.filter((number) => repeated.has(number))).toEqual(expected);
});
