/** Reads a table with some cells replaced. The file is not rewritten, so its other cells, sheets and row numbers stay. */
import type { Issue } from '../../common/errors/findings.js';
import { HeadingIndex } from '../binding/headings.js';
import { type Leaf, listLeaves, type Path } from '../binding/leaves.js';
import { CellContext, takeIssues } from '../cells/cell.js';
import { readCell } from '../cells/values.js';
import { type Columns, oneType, type Row, type RowOf, type RowTypes } from './columns.js';
import { LIMITS } from './limits.js';
import type { Table, TableRow } from './table.js';

export interface RowEdit {
  readonly record: number;
  /** The new text of some fields, by their headings. */
  readonly fields: Readonly<Record<string, string>>;
  /** The fields are the whole row, so what was wrong with its shape, such as a cell too many, no longer counts. */
  readonly isWhole?: boolean;
}

const indexes = new WeakMap<Columns, HeadingIndex<Leaf>>();

/** Finds the fields of a row by their headings. */
export function indexColumns(columns: Columns): HeadingIndex<Leaf> {
  let index = indexes.get(columns);
  if (!index) indexes.set(columns, (index = new HeadingIndex(listLeaves(columns, LIMITS.listEntries.read))));
  return index;
}

/** Reads text that a person typed for a field. No spreadsheet has been at it, so a short SSN is not filled with zeros. */
export function readTyped(
  { column, heading }: Leaf,
  text: string,
): { value: unknown; issues: readonly Issue[] } {
  const context = new CellContext({ keepsZeros: true });
  context.column = heading;
  return { value: readCell(column, text.trim(), context), issues: takeIssues(context) };
}

export function withEdits(table: Table, edits: readonly RowEdit[]): Table {
  const byNumber = new Map(edits.map((edit) => [edit.record, edit]));
  function* typedRows(types: RowTypes): Iterable<TableRow<Row>> {
    for (const row of table.typedRows(types)) {
      const edit = byNumber.get(row.number);
      yield edit ? editRow(row, types.columns.get(row.type) ?? {}, edit) : row;
    }
  }
  return {
    ...table,
    typedRows,
    rows: <C extends Columns>(columns: C) => typedRows(oneType(columns)) as Iterable<TableRow<RowOf<C>>>,
  };
}

function editRow(row: TableRow<Row>, columns: Columns, { fields, isWhole }: RowEdit): TableRow<Row> {
  const values = isWhole ? withoutEntries(row.values) : structuredClone(row.values);
  let problems = isWhole ? [] : row.problems;
  for (const [heading, text] of Object.entries(fields)) {
    const leaf = indexColumns(columns).find(heading)?.target;
    const { value, issues } = leaf ? readTyped(leaf, text) : { value: null, issues: [lostField(heading)] };
    if (leaf) setValue(values, leaf.path, value);
    problems = [...problems.filter(({ field }) => field !== heading), ...issues];
  }
  const { number, type } = row;
  return { number, type, values, problems, cell: (name) => row.cell(name), source: () => row.source() };
}

function withoutEntries(values: Row): Row {
  const kept = Object.entries(structuredClone(values));
  return Object.fromEntries(kept.map(([name, value]) => [name, Array.isArray(value) ? [] : value]));
}

function lostField(field: string): Issue {
  return { severity: 'error', code: 'repair', field, message: 'it was repaired, and is no longer a column' };
}

type Holder = Record<string | number, unknown>;

function setValue(holder: Holder, [step = '', ...rest]: Path, value: unknown): void {
  if (rest.length === 0) holder[step] = value;
  else setValue((holder[step] ??= typeof rest[0] === 'number' ? [] : {}) as Holder, rest, value);
}
