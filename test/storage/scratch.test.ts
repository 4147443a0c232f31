import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { openScratch } from '../../src/storage/scratch/scratch.js';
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
