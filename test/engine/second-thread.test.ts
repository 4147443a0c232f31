import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const RECORDS = 1_000_000;

/** Large enough for a second thread, with a rejected record and a cell that needs quotes now and then. */
function largeFile() {
  const folder = scratchFolder();
  const [copybook, path] = [join(folder, 'r.cpy'), join(folder, 'records')];
  writeFileSync(copybook, '       01 R.\n        05 N PIC 9(7).\n        05 T PIC X(40).\n');
  const lines: string[] = [];
  const rows = ['N,T\n'];
  for (let n = 0; n < RECORDS; n++) {
    const [isBad, text] = [n % 9_973 === 5, n % 1_009 === 7 ? 'A,B' : 'X'.repeat(n % 40)];
    lines.push(`${String(n).padStart(7, isBad ? '?' : '0')}${text.padEnd(40)}\n`);
    if (!isBad) rows.push(`${n},${text === 'A,B' ? '"A,B"' : text}\n`);
  }
  writeFileSync(path, lines.join(''));
  const words = [
    CLI,
    'read',
    path,
    '--copybook',
    copybook,
    '--to',
    'csv',
    '--no-bytes',
    '--on-error',
    'skip',
  ];
  return { folder, words, table: rows.join('') };
}

test('a large file gives its rows in order, and a reader that leaves early ends the command quietly', () => {
  const { folder, words, table } = largeFile();
  const output = join(folder, 'table.csv');
  expect(spawnSync(process.execPath, [...words, '-o', output]).status).toBe(0);
  expect(readFileSync(output, 'latin1') === table).toBe(true);

  // The pause lets the thread start, so that it is the one to meet the closed pipe.
  const script = 'set -o pipefail; "$@" | (sleep 1; head -c 15000000 | wc -c)';
  const piped = spawnSync('bash', ['-c', script, 'bash', process.execPath, ...words], { encoding: 'utf8' });
  expect([piped.status, piped.stdout.trim(), piped.stderr]).toEqual([0, '15000000', '']);
}, 120_000);
