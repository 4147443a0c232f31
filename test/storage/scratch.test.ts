import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openScratch, openStore } from '../../src/storage/scratch/scratch.js';
import { scratchFolder } from '../support/scratch.js';

test('scratch space is made when it is first used, is private, and is removed whole', () => {
  const parent = scratchFolder();
  const scratch = openScratch(parent);
  expect(readdirSync(parent)).toEqual([]);

  const [sorted, other] = [scratch.collection<bigint>(), scratch.collection<bigint>()];
  sorted.set('b', 2n);
  sorted.set('a', 1n);
  expect([...sorted.entries()]).toEqual([
    ['a', 1n],
    ['b', 2n],
  ]);
  expect(other.get('a')).toBeUndefined();
  const copy = scratch.newPath();
  writeFileSync(copy, 'a working copy', { flag: 'wx' });
  expect(statSync(dirname(copy)).mode & 0o777).toBe(0o700);

  scratch.close();
  expect(readdirSync(parent)).toEqual([]);
});

test('a store agrees with a plain map through writes, loads, commits and rollbacks', () => {
  const key = fc.constantFrom('a', 'b', 'c');
  const step = fc.record({
    does: fc.constantFrom('get', 'set', 'delete', 'load', 'commit', 'tryAndRollBack'),
    name: fc.constantFrom('one', 'other'),
    key,
    cents: fc.bigInt(0n, 9n),
  });
  const agrees = fc.property(fc.array(step, { minLength: 20 }), (steps) => {
    const store = openStore(':memory:');
    const expected = new Map<string, unknown>();
    for (const { does, name, key, cents } of steps) {
      const collection = store.collection(name);
      if (does === 'set') collection.set(key, { amounts: [cents] });
      if (does === 'load') store.load([{ collection: name, key, value: `{"amounts":[{"$n":"${cents}"}]}` }]);
      if (does === 'set' || does === 'load') expected.set(name + key, { amounts: [cents] });
      if (does === 'delete') collection.delete(key);
      if (does === 'delete') expected.delete(name + key);
      if (does === 'commit') store.commit();
      if (does === 'tryAndRollBack') {
        const savepoint = store.savepoint!();
        collection.set(key, 'never kept');
        savepoint.rollBack();
      }
      expect(collection.get(key)).toEqual(expected.get(name + key));
    }
    store.close();
  });
  fc.assert(agrees, { seed: 1, numRuns: 50 });
});
