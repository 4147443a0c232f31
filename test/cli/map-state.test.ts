import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { CLI } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const FAIL_AT_STEP = fileURLToPath(new URL('fail-at-step.js', import.meta.url));

/** Sends each name once, to one output or to two. */
const mapping = (outputs: readonly string[]) => `
import { column, defineMapping, filtered, used, z } from 'crossdock';
const columns = { who: column.text() };
const names = ${JSON.stringify(outputs)};
export default defineMapping({
  id: 'once', title: 'Once', state: 'once', settings: z.strictObject({}),
  inputs: { rows: { columns } },
  outputs: Object.fromEntries(names.map((name) => [name, { columns, kind: 'csv', datasetName: name + '.{ddHHmm}.csv' }])),
  run(run) {
    const sent = run.state.collection('sent');
    run.inputs.rows.each((row) => {
      if (sent.get(row.who)) return filtered('sent before');
      for (const name of names) run.outputs[name].write(row);
      sent.set(row.who, true);
      return used;
    });
  },
});`;

function createSite(outputs = ['first']) {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'config'));
  writeFileSync(join(folder, 'config/crossdock.yaml'), 'mappings: { once: config/once.mjs }\n');
  writeFileSync(join(folder, 'config/once.mjs'), mapping(outputs));
  const map = (who: string, target: string, time: string, env: object = {}) => {
    writeFileSync(join(folder, 'in.csv'), `who\n${who}\n`);
    const args = `map once --in rows=in.csv --state state -o ${target} --as-of 2026-03-${time}`.split(' ');
    const options = { cwd: folder, env: { ...process.env, ...env }, encoding: 'utf8' } as const;
    return spawnSync(process.execPath, ['--import', FAIL_AT_STEP, CLI, ...args], options);
  };
  return { folder, map, read: (name: string) => readFileSync(join(folder, name), 'utf8') };
}

test('the same command again leaves its file alone, and a later one is refused until the file is moved', () => {
  const { folder, map, read } = createSite();
  map('ANN', 'out.csv', '02T09:00');
  expect(map('ANN', 'out.csv', '02T09:05')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('left as it is'),
  });
  expect(map('ANN', 'out.csv', '09T09:00')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('would lose them'),
  });
  expect(read('out.csv')).toContain('ANN');

  renameSync(join(folder, 'out.csv'), join(folder, 'sent.csv'));
  expect(map('ANN', 'out.csv', '09T09:00').status).toBe(0);
  expect(read('out.csv')).not.toContain('ANN');
  expect(map('BOB', 'out.csv', '09T09:05').status).toBe(0);
  expect(read('out.csv')).toContain('BOB');
});

test('after a failed rename the next run writes the file, and does not replace it with its own', () => {
  const { map, read } = createSite();
  expect(map('ANN', 'out.csv', '02T09:00', { FAIL_RENAME: 'yes' }).stderr).toContain('it is kept as');
  expect(map('BOB', 'out.csv', '09T09:00').stderr).toContain('Send that first');
  expect(read('out.csv')).toContain('ANN');
  expect(map('BOB', 'out.csv', '09T09:05').status).toBe(0);
  expect(read('out.csv')).toContain('BOB');
});

test.each([1, 2, 3])('killed at step %i, the same command finishes its file', (step) => {
  const { map, read } = createSite();
  expect(map('ANN', 'out.csv', '02T09:00', { KILL_AT: step }).signal).toBe('SIGKILL');
  expect(map('ANN', 'out.csv', '02T09:05').status).toBe(0);
  expect(read('out.csv')).toContain('ANN');
});

test.each([1, 2, 4, 5])(
  'killed at step %i, the next run leaves each of two outputs once in the folder',
  (step) => {
    const { folder, map, read } = createSite(['first', 'second']);
    expect(map('ANN', 'out/', '02T09:00', { KILL_AT: step }).signal).toBe('SIGKILL');
    expect(map('ANN', 'out/', '03T09:00').status).toBe(0);
    const names = readdirSync(join(folder, 'out')).filter((name) => !name.startsWith('.'));
    const withRow = names.filter((name) => read(`out/${name}`).includes('ANN'));
    expect(withRow.map((name) => name.split('.')[0]).sort()).toEqual(['first', 'second']);
  },
);
