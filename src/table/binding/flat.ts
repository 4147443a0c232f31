import { FileError } from '../../common/errors/errors.js';
import { type Column, type Columns, type Row, type RowTypes, TYPE_COLUMN } from '../model/columns.js';
import { LIMITS } from '../model/limits.js';
import { listLeaves, valueAt } from './leaves.js';

/** One cell of a flat row, for one type of row. */
export interface FlatCell {
  readonly column: Column;
  value(row: Row): unknown;
}

/** The columns of every type of row, side by side. Types share a column where its heading is the same. */
export interface FlatTable {
  readonly headings: readonly string[];
  /** The first column under each heading. */
  readonly columns: readonly Column[];
  /** The cells of a row, one for each heading. Throws if the row has a list that is longer than its columns. */
  cellsOf(row: Row, type: string): readonly FlatCell[];
}

const TEXT: Column = { kind: 'text' };
const BLANK: FlatCell = { column: TEXT, value: () => '' };

export function flatten(types: RowTypes): FlatTable {
  const columns = new Map<string, Column>(types.columns.size > 1 ? [[TYPE_COLUMN, TEXT]] : []);
  const byType = [...types.columns].map(([type, own]) => {
    const cells = new Map<string, FlatCell>([[TYPE_COLUMN, { column: TEXT, value: () => type }]]);
    for (const { heading, column, path } of listLeaves(own, LIMITS.listEntries.written)) {
      const [name = ''] = path;
      cells.set(heading, {
        column,
        value: path.length === 1 ? (row) => row[name] : (row) => valueAt(row, path),
      });
      if (!columns.has(heading)) columns.set(heading, column);
    }
    return { type, cells, open: hasOpenList(own) ? own : undefined };
  });
  // Columns of our own, such as `_bytes`, follow those of every type.
  const isLast = (heading: string): number => Number(heading.startsWith('_') && heading !== TYPE_COLUMN);
  const headings = [...columns.keys()].sort((a, b) => isLast(a) - isLast(b));
  const rows = new Map(
    byType.map(({ type, cells, open }) => [
      type,
      { open, cells: headings.map((heading) => cells.get(heading) ?? BLANK) },
    ]),
  );
  return {
    headings,
    columns: headings.map((heading) => columns.get(heading) ?? TEXT),
    cellsOf(row, type) {
      const { open, cells = [] } = rows.get(type) ?? {};
      if (open) checkLists(open, row);
      return cells;
    },
  };
}

/** Whether some list states no `max`, and so may have more entries than it has columns. */
function hasOpenList(columns: Columns): boolean {
  return Object.values(columns).some(
    ({ kind, max, entries = {} }) => (kind === 'list' && max === undefined) || hasOpenList(entries),
  );
}

function checkLists(columns: Columns, row: Row | undefined): void {
  for (const [name, { kind, max = LIMITS.listEntries.written, entries = {} }] of Object.entries(columns)) {
    if (kind === 'group') checkLists(entries, row?.[name] as Row | undefined);
    if (kind !== 'list') continue;
    const list = (row?.[name] ?? []) as readonly Row[];
    if (list.length > max)
      throw new FileError(
        'limit',
        `${name} has ${list.length} entries, and a flat table has columns for ${max}; write XML or JSON Lines`,
      );
    for (const entry of list) checkLists(entries, entry);
  }
}
