import { join } from 'node:path';
import { expect, test } from 'vitest';
import { acf801 } from '../../../../mappings/acf801/formats/submission.js';
import { afcars } from '../../../../mappings/afcars/formats/submission.js';
import { checkFile } from '../../../../src/tools/check.js';
import { writeSample } from '../../../../src/tools/sample.js';
import { scratchFolder } from '../../../support/scratch.js';

test.each([afcars, acf801])('a sample of $id meets every standard', (format) => {
  const [path, now] = [join(scratchFolder(), 'sample'), '2025-11-03T09:30:00'];
  writeSample(format, { path }, { records: 1_000, now });
  const { read, findings } = checkFile(format, { path }, { now });
  expect(read).toBeGreaterThan(1_000);
  expect(findings.filter(({ severity }) => severity !== 'note')).toEqual([]);
});
