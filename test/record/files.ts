import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parseCopybook, type CopybookOptions } from '../../src/record/copybook/read.js';
import type { PhysicalFormat, ReadOptions } from '../../src/record/file/file.js';
import type { RecordLayout, Values } from '../../src/record/layout/layout.js';
import type { Issue } from '../../src/common/errors/findings.js';
import { openRecords } from '../../src/record/file/reader.js';
import { createRecordFile } from '../../src/record/file/writer.js';
import { scratchFolder } from '../support/scratch.js';

export const MAINFRAME: PhysicalFormat = { encoding: 'cp037', framing: 'fixed' };
export const PC: PhysicalFormat = { encoding: 'ascii', framing: 'lf' };

export const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** The layout of some free-format entries under one 01 level. */
export function layoutOf(entries: string, options?: CopybookOptions) {
  return parseCopybook(`01 REC.\n${entries}`, 'test.cpy', options).layouts[0]!;
}

export function fileOf(content: string | Uint8Array, folder = scratchFolder()) {
  const path = join(folder, 'data');
  writeFileSync(path, content);
  return path;
}

export function readFile(path: string, layout: RecordLayout, options: Partial<ReadOptions> = {}) {
  const cursor = openRecords(path, { layouts: [layout], ...options });
  const records: { values: Values; problems: readonly Issue[]; residue?: string }[] = [];
  try {
    while (cursor.next())
      records.push({
        values: cursor.lazyRecord(layout),
        problems: cursor.check(layout),
        residue: cursor.unmappedBytes(layout),
      });
  } finally {
    cursor.close();
  }
  const problems = records.flatMap((record) => record.problems);
  return { form: cursor.form, records, values: records.map(({ values }) => values), problems };
}

export function read(content: string | Uint8Array, layout: RecordLayout, options: Partial<ReadOptions> = {}) {
  return readFile(fileOf(content), layout, options);
}

export function tryWrite(
  records: readonly { values: Values; residue?: string }[],
  layout: RecordLayout,
  form: PhysicalFormat,
  folder = scratchFolder(),
) {
  const path = join(folder, 'written');
  const writer = createRecordFile(path, { layouts: [layout], ...form });
  const problems = records.flatMap((record) => writer.append([{ layout, ...record }]));
  writer.close();
  return { path, bytes: readFileSync(path), problems };
}

export function write(rows: readonly Values[], layout: RecordLayout, form: PhysicalFormat) {
  const { bytes, problems } = tryWrite(
    rows.map((values) => ({ values })),
    layout,
    form,
  );
  expect(problems).toEqual([]);
  return bytes;
}
