import { existsSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { Home } from '../gateway/rig.js';
import { MOVE } from '../gateway/samples.js';

// Each file is synced a dozen times, which on a disk would take most of this test's time and prove nothing more.
if (existsSync('/dev/shm')) vi.stubEnv('TMPDIR', '/dev/shm');

test('1,200 small files at once', { timeout: 600_000 }, async () => {
  const names = Array.from({ length: 1_200 }, (_, index) => `F${String(index).padStart(4, '0')}`);
  const home = new Home({ r: { ...MOVE, from: { folder: 'in', stillFor: '0s' } } });
  for (const name of names) home.write(`in/${name}`, name);
  expect(await home.start(['serve', '--once']).ended).toMatchObject({ status: 0 });
  expect(home.list('in')).toEqual([]);
  expect(home.list('out').map((name) => home.read(`out/${name}`))).toEqual(names);
  expect((await home.transfers()).map(({ file, status }) => `${file} ${status}`)).toEqual(
    names.map((name) => `${name} delivered`),
  );
});
