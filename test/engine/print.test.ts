import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Format, RecordType } from '../../src/format/model/format.js';
import { createRandom } from '../../src/common/values/random.js';
import { LinePrinter } from '../../src/engine/fast/print-lines.js';
import { BYTES_COLUMN, buildRowTypes } from '../../src/format/tabular/row-types.js';
import { openRecords } from '../../src/record/file/reader.js';
import { createTypedTable } from '../../src/table/model/write.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, tryWrite } from '../record/files.js';
import { randomLayout } from '../record/random-layout.js';

const CHARACTERS = ['AB1 ', '1E+.', 'Aa0 ,;"\'=+-@\\/\t\0\x7f\u00a0é'];

test("lines printed from bytes are those that the table's writer makes of the values, of bad bytes too", async () => {
  const folder = scratchFolder();
  for (let seed = 0; seed < 80; seed++) {
    const random = createRandom(seed);
    const form = { encoding: random.pick(['cp037', 'latin1', 'utf8']), framing: 'fixed' };
    const { layout, draw } = randomLayout(random, {
      computational: form.encoding !== 'utf8',
      characters: random.pick(CHARACTERS),
    });
    const { bytes } = tryWrite(
      Array.from({ length: 30 }, () => ({ values: random.chance(0.1) ? {} : draw() })),
      layout,
      form,
      folder,
    );
    if (form.encoding !== 'utf8')
      for (let count = 0; count < 10; count++)
        bytes[random.integer(0, bytes.length - 1)] = random.pick([0x0d, 0x20, 0x40, 0xd0, 0x7d]);

    const type: RecordType = { ...layout, role: 'detail' };
    const other: RecordType = { name: 'other', role: 'detail', items: [{ name: 'O', picture: 'X' }] };
    const format: Format = {
      id: 'f',
      title: '',
      provenance: 'provisional',
      ...form,
      records: random.pick([[type], [type], [other, type], [type, other]]),
    };
    const types = buildRowTypes(format, { withBytes: random.chance(0.5) });
    const options = { kind: random.pick(['csv', 'jsonl'] as const), raw: random.chance(0.3) };
    const [plain, fast] = ['plain', 'fast'].map((name) =>
      createTypedTable(join(folder, name), types, options),
    );
    const printer = new LinePrinter(format, types, options, fast!.addLines);
    const cursor = openRecords(fileOf(bytes, folder), { layouts: [type], ...form });
    let printed = 0;
    while (cursor.next()) {
      const residue = cursor.residue(type);
      const row = { ...cursor.view(type), [BYTES_COLUMN]: residue };
      plain!.add(row, type.name);
      if (printer.print(cursor, type, residue)) printed++;
      else fast!.add(row, type.name);
    }
    cursor.close();
    printer.flush();
    await Promise.all([plain!.close(), fast!.close()]);
    expect(printed).toBeGreaterThan(0);
    expect(readFileSync(join(folder, 'fast'), 'utf8'), `seed ${seed}`).toBe(
      readFileSync(join(folder, 'plain'), 'utf8'),
    );
  }
});
