import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { toCopybook } from '../../src/format/export/to-copybook.js';
import { findProgram } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';

const cobc = findProgram('cobc');
const DIVISIONS = ['IDENTIFICATION DIVISION', 'PROGRAM-ID. P', 'DATA DIVISION', 'WORKING-STORAGE SECTION'];

test.skipIf(!cobc).each(await builtIn.formats())('the copybook of $id compiles', (format) => {
  const path = join(scratchFolder(), 'program.cob');
  writeFileSync(path, DIVISIONS.map((line) => `       ${line}.\n`).join('') + toCopybook(format));
  for (const dialect of ['default', 'ibm']) {
    const compiled = spawnSync(cobc!, ['-fsyntax-only', `-std=${dialect}`, path], { encoding: 'utf8' });
    expect(compiled).toMatchObject({ status: 0, stderr: '' });
  }
});
