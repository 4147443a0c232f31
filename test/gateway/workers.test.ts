import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { Workers } from '../../src/gateway/process/workers/pool.js';
import { scratchFolder } from '../support/scratch.js';

type Tasks = Record<'echo' | 'exit' | 'spin' | 'throw', (text: string) => Promise<string>>;

const ENTRY = `
  import { serveTasks } from '${new URL('../../dist/src/gateway/process/workers/pool.js', import.meta.url)}';
  export default serveTasks(async () => ({
    echo: async (text) => text,
    exit: async () => process.exit(3),
    spin: async () => { for (;;); },
    throw: async (code) => { throw Object.assign(new TypeError('SSN 219090001'), { code }); },
  }));`;

function startWorkers(maxThreads: number, source = ENTRY) {
  const path = join(scratchFolder(), 'entry.mjs');
  writeFileSync(path, source);
  const workers = new Workers<Tasks>(pathToFileURL(path), {}, maxThreads);
  onTestFinished(() => workers.close());
  return workers;
}

test('a thread that dies fails its own task, and not those that wait for it', async () => {
  const workers = startWorkers(1);
  const outcomes = await Promise.allSettled([
    workers.run('exit', ''),
    workers.run('echo', 'a'),
    workers.run('exit', ''),
    workers.run('echo', 'b'),
  ]);
  const died = { reason: { kind: 'crash', message: 'the thread that worked on it died (exit code 3)' } };
  expect(outcomes).toMatchObject([died, { value: 'a' }, died, { value: 'b' }]);
});

test('a long task holds up no other, and closing stops it without blaming its file', async () => {
  const workers = startWorkers(2);
  workers.warmUp();
  const spinning = workers.run('spin', '').catch((error: unknown) => error);
  expect(await workers.run('echo', 'a')).toBe('a');
  await workers.close();
  expect(await spinning).toMatchObject({ kind: 'machine' });
  await expect(workers.run('echo', 'a')).rejects.toMatchObject({ kind: 'machine' });
});

test('a full disk is worth another try, and an unforeseen error is located but not quoted', async () => {
  const workers = startWorkers(1);
  await expect(workers.run('throw', 'ENOSPC')).rejects.toMatchObject({ kind: 'machine' });
  await expect(workers.run('throw', '')).rejects.toThrow(
    /^an unexpected TypeError at entry\.mjs, line 7; \D*$/,
  );
});

test('an entry that cannot be loaded fails each task', async () => {
  const workers = startWorkers(1, "import './missing.js';");
  workers.standBy();
  for (const text of ['a', 'b'])
    await expect(workers.run('echo', text)).rejects.toMatchObject({ kind: 'crash' });
});
