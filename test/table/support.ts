import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { column, type Columns } from '../../src/table/model/columns.js';
import { openTable } from '../../src/table/model/open.js';
import type { TableOptions } from '../../src/table/model/table.js';
import { scratchFolder } from '../support/scratch.js';

export const CLAIM = {
  ssn: column.identifier(9),
  lastName: column.text(),
  amount: column.money(),
  due: column.date(),
};

/** A folder with these files in it. */
export function folderWith(files: Record<string, string | Uint8Array>) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export function fileWith(content: string | Uint8Array) {
  return join(folderWith({ table: content }), 'table');
}

export async function readFile<C extends Columns>(path: string, columns: C, options?: TableOptions) {
  const table = await openTable(path, options);
  try {
    const rows = [...table.rows(columns)];
    const problems = rows.flatMap((row) => row.problems);
    const errors = problems.filter(({ severity }) => severity === 'error');
    return { rows, values: rows.map((row) => row.values), problems, errors, envelope: table.envelope() };
  } finally {
    table.close();
  }
}

export function read<C extends Columns>(content: string | Uint8Array, columns: C, options?: TableOptions) {
  return readFile(fileWith(content), columns, options);
}
