import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { crossdock } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

test.each([
  ['afcars', 'VVG1YY9.PAFC.NDM.FL.B2025.R251103.T0930'],
  ['acf801', 'VVG1IWI.PCCIS.NDM.MD.HUB.Y2025.D1103.T0930'],
])('a sample of %s has no warning, and read and write give back its bytes', (format, name) => {
  const folder = scratchFolder();
  const run = (...args: string[]) => {
    const result = crossdock(folder, ...args, '--as-of', '2025-11-03T09:30');
    expect(result.status, result.output).toBe(0);
    return result.output;
  };
  run('sample', format, '--records', '400', '-o', '.');
  expect(readdirSync(folder)).toEqual([name]);
  expect(run('check', name, '--format', format)).not.toContain('warning');
  run('read', name, '--format', format, '-o', 'rows.jsonl');
  run('write', 'rows.jsonl', '--format', format, '-o', 'again');
  expect(readFileSync(join(folder, 'again'), 'latin1')).toBe(readFileSync(join(folder, name), 'latin1'));
});
