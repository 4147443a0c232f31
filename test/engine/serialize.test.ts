import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { Format, RecordType } from '../../src/format/model/format.js';
import { createRandom } from '../../src/common/values/random.js';
import { LineSerializer } from '../../src/engine/fast/serialize-lines.js';
import { BYTES_COLUMN, buildRowTypes } from '../../src/format/tabular/row-types.js';
import { getCharset } from '../../src/common/encoding/charset.js';
import { RecordBatch } from '../../src/record/codec/batch.js';
import { getCodec } from '../../src/record/codec/codec.js';
import { openRecords } from '../../src/record/file/reader.js';
import { createTypedTable } from '../../src/table/model/write.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, tryWrite } from '../record/files.js';
import { randomLayout } from '../record/random-layout.js';

const CHARACTERS = ['AB1 ', '1E+.', 'Aa0 ,;"\'=+-@\\/\t\0\x7f\u00a0é'];

test("lines serialized from bytes are those that the table's writer makes of the values, of bad bytes too", async () => {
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
    const [slow, fast] = ['slow', 'fast'].map((name) => createTypedTable(join(folder, name), types, options));
    const serializer = new LineSerializer(format, types, options, fast!.addLines);
    const cursor = openRecords(fileOf(bytes, folder), { layouts: [type], ...form });
    let serialized = 0;
    while (cursor.next()) {
      const unmapped = cursor.unmappedBytes(type);
      const row = { ...cursor.lazyRecord(type), [BYTES_COLUMN]: unmapped };
      slow!.add(row, type.name);
      if (serializer.addRecord(cursor, type, unmapped)) serialized++;
      else fast!.add(row, type.name);
    }
    cursor.close();
    serializer.flush();
    await Promise.all([slow!.close(), fast!.close()]);
    expect(serialized).toBeGreaterThan(0);
    expect(readFileSync(join(folder, 'fast'), 'utf8'), `seed ${seed}`).toBe(
      readFileSync(join(folder, 'slow'), 'utf8'),
    );
  }
});

test.each([1, 3, 4, 5, 6, 7, 8, 13, 128, 129])('a batch gives text of %i columns as JSON does', (size) => {
  const type: RecordType = { name: 'R', role: 'detail', items: [{ name: 'T', picture: `X(${size})` }] };
  const format: Format = {
    id: 'f',
    title: '',
    provenance: 'provisional',
    encoding: 'latin1',
    framing: 'fixed',
    records: [type],
  };
  const texts = [''];
  for (let column = 0; column < size; column++) {
    texts.push('A'.repeat(column + 1), `${' '.repeat(column)}A`, `${'A'.repeat(column)}"`);
    texts.push(`${'A'.repeat(column)}é`.padEnd(size, 'B'), 'A'.padEnd(column).padEnd(size, 'B'));
  }
  const batch = new RecordBatch(getCodec(type, getCharset('latin1')));
  batch.starts.set(texts.map((_, index) => index * size));
  batch.load(Buffer.from(texts.map((text) => text.padEnd(size)).join(''), 'latin1'), texts.length, true);

  let lines = '';
  const types = buildRowTypes(format, { withBytes: false });
  const serializer = new LineSerializer(format, types, { kind: 'jsonl' }, (bytes) => (lines += bytes));
  serializer.addBatch(batch, type);
  serializer.flush();
  expect(lines).toBe(texts.map((T) => `${JSON.stringify({ T })}\n`).join(''));
});
