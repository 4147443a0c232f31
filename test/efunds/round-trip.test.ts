import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { formats as efunds } from '../../mappings/efunds/formats.js';
import { formats as florida } from '../../mappings/florida/formats.js';
import { crossdock } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

test.each([...florida, ...efunds].map(({ id }) => id))(
  '%s: sample, check, read and write give back the same bytes',
  (id) => {
    const folder = scratchFolder();
    for (const command of [
      ['sample', id, '--records', '25', '-o', 'sample'],
      ['check', 'sample', '--format', id],
      ['read', 'sample', '--format', id, '-o', 'table.jsonl'],
      ['write', 'table.jsonl', '--format', id, '-o', 'again'],
    ]) {
      const { status, output } = crossdock(folder, ...command);
      expect(status, output).toBe(0);
    }
    expect(readFileSync(join(folder, 'again')).equals(readFileSync(join(folder, 'sample')))).toBe(true);
  },
);
