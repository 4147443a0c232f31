import { createHash, randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { measureFile } from '../../src/storage/archive/archive.js';
import { scratchFolder } from '../support/scratch.js';

test.each([0, 1, 2 ** 20, 3 * 2 ** 20 + 7])(
  'a file of %i bytes is measured whole and in order',
  async (size) => {
    const [path, bytes] = [join(scratchFolder(), 'file'), randomBytes(size)];
    writeFileSync(path, bytes);
    expect(await measureFile(path)).toEqual({
      size,
      sha256: createHash('sha256').update(bytes).digest('hex'),
    });
  },
);
