import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { checkFile } from '../../src/tools/check.js';
import type { RunResult } from '../../src/engine/results/result.js';
import { writeSample } from '../../src/tools/sample.js';
import { tableToRecords } from '../../src/tools/convert/from-table.js';
import { recordsToTable } from '../../src/tools/convert/to-table.js';
import { TABLE_KINDS } from '../../src/table/model/write.js';
import { scratchFolder } from '../support/scratch.js';

const errorsOf = ({ findings }: RunResult) =>
  findings.filter(({ severity }) => severity === 'error').map(({ message }) => message);

describe.each(await builtIn.formats())('$id', (format) => {
  const encoding = format.refusesEbcdic ? 'ascii' : 'cp037';

  test.each([
    [1, {}],
    [1200, {}],
    [7, { encoding, framing: 'fixed' }],
    [7, { encoding, framing: 'rdw' }],
    [7, { encoding: 'ascii', framing: 'lf' }],
  ])('a sample of %i records as %j is recognised and passes', (records, form) => {
    const path = join(scratchFolder(), 'sample');
    writeSample(format, { path, ...form }, { records });
    expect(errorsOf(checkFile(format, { path }))).toEqual([]);
  });

  test.each(TABLE_KINDS)('a sample comes back from %s with the same bytes', async (kind) => {
    const [sample, table, again] = ['sample', 'table', 'again'].map((name) => ({
      path: join(scratchFolder(), name),
    }));
    writeSample(format, sample!, { records: 12, seed: 7 });
    expect(errorsOf(await recordsToTable(format, sample!, table!.path, { kind }))).toEqual([]);
    expect(errorsOf(await tableToRecords(format, table!, again!))).toEqual([]);
    expect(readFileSync(again!.path, 'latin1')).toBe(readFileSync(sample!.path, 'latin1'));
  });
});
