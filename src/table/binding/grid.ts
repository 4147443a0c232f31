import type { Issue } from '../../common/errors/findings.js';
import { type Cell, type CellContext, takeIssues, trimmedText } from '../cells/cell.js';
import { readCell } from '../cells/values.js';
import { type Column, type Columns, type Row, type RowTypes, TYPE_COLUMN } from '../model/columns.js';
import type { RowsAhead, TableRow } from '../model/table.js';
import type { GridRow, Header, Indexes } from './header.js';
import { expectedTypes, findType, isTypeHeading, type Path } from './leaves.js';

const TOTALS = /^(grand |sub-?)?totals?:?$/i;

/** A CSV file or a sheet, with its header found. */
export interface Grid {
  readonly header: Header;
  readonly indexes: Indexes;
  readonly rows: Iterable<GridRow>;
  readonly context: CellContext;
  /** What stands before a cell's address, such as `DEMOC!`. */
  readonly prefix: string;
  /** Reports a row with fewer cells than the header. A sheet has no such rows. */
  onShortRow?(row: GridRow, expected: number): void;
}

/** Makes a value from the cells at some positions. */
interface Builder {
  readonly positions: readonly number[];
  build(cells: readonly Cell[]): unknown;
}

/** How the rows of one type are read under the header. */
interface Binding {
  readonly type: string;
  build(cells: readonly Cell[]): Row;
  findPosition(column: string): number | undefined;
  ahead?(row: GridRow): RowsAhead | undefined;
}

export function columnLetters(position: number): string {
  const letter = String.fromCharCode(65 + (position % 26));
  return position < 26 ? letter : columnLetters(Math.floor(position / 26) - 1) + letter;
}

class BoundRow implements TableRow<Row> {
  readonly number: number;
  readonly type: string;
  readonly values: Row;
  readonly problems: readonly Issue[];

  constructor(
    private readonly row: GridRow,
    private readonly binding: Binding,
    private readonly grid: Grid,
  ) {
    this.number = row.number;
    this.type = binding.type;
    this.values = binding.build(row.cells);
    this.problems = takeIssues(grid.context);
  }

  cell(column: string): string | undefined {
    const position = isTypeHeading(column)
      ? this.grid.header.typePosition
      : this.binding.findPosition(column);
    return position === undefined || position < 0
      ? undefined
      : `${this.grid.prefix}${columnLetters(position)}${this.number}`;
  }

  source(): string {
    return this.row.source();
  }

  ahead(): RowsAhead | undefined {
    return this.binding.ahead?.(this.row);
  }
}

export function* readGrid(grid: Grid, types: RowTypes): Iterable<TableRow<Row>> {
  const { header, context } = grid;
  const bindings = new Map<string | undefined, Binding>();
  const getBinding = (type: string | undefined): Binding => {
    let binding = bindings.get(type);
    if (!binding)
      bindings.set(type, (binding = type === undefined ? bindUnknown(grid, types) : bind(grid, type, types)));
    return binding;
  };
  if (types.usual === undefined) header.demandType();
  const only = header.typePosition < 0 ? getBinding(types.usual) : undefined;
  header.reportUnclaimed(context);
  const width = countColumns(header);
  const unheaded = header.headings
    .slice(0, width)
    .flatMap((heading, position) => (heading === '' ? position : []));
  for (const row of grid.rows) {
    if (row.number <= header.row.number || repeatsHeader(row, header)) continue;
    if (row.cells.length < width) grid.onShortRow?.(row, width);
    else if (row.cells.length > width) refuseOverflow(row, width, header, context);
    if (header.typePosition !== 0) warnOfTotals(row, context);
    warnOfUnheaded(row, unheaded, context);
    const binding = only ?? getBinding(findType(types, trimmedText(row.cells[header.typePosition] ?? '')));
    yield new BoundRow(row, binding, grid);
  }
}

function countColumns({ headings }: Header): number {
  return headings.findLastIndex((heading) => heading !== '') + 1;
}

/** Whether a row repeats the header, as in files that were joined. With only one column it could as well be data. */
function repeatsHeader({ cells }: GridRow, { headings, claimed }: Header): boolean {
  return (
    cells[0] === headings[0] &&
    claimed.size > 1 &&
    headings.every((heading, position) => trimmedText(cells[position] ?? '') === heading)
  );
}

function refuseOverflow({ cells }: GridRow, width: number, header: Header, context: CellContext): void {
  const position = cells.findIndex((cell, index) => index >= width && trimmedText(cell) !== '');
  // A comma in an amount shifts the cells after it, and if the last of them is empty, this is the only sign.
  const split = cells.length > header.headings.length ? findSplitAmount(cells) : -1;
  if (position < 0 && split < 0) return;
  const cause =
    position >= 0
      ? `column ${columnLetters(position)} has a value and no heading`
      : `the row has more cells than the header, and columns ${columnLetters(split)} and ${columnLetters(split + 1)} look like one amount`;
  context.refuse('extra-cell', `${cause}; a cell that holds the delimiter must be in quotes`);
}

/** Where `1,234.50` or `$1,234` stands as two cells of text, or -1. */
function findSplitAmount(cells: readonly Cell[]): number {
  return cells.findIndex((cell, index) => {
    const next = cells[index + 1];
    if (typeof cell !== 'string' || typeof next !== 'string') return false;
    return /^[-($]*[1-9]\d{0,2},\d{3}\.\d\d\)?$|^[-(]?\$[-(]?[1-9]\d{0,2},\d{3}\)?$/.test(`${cell},${next}`);
  });
}

function warnOfTotals({ cells }: GridRow, context: CellContext): void {
  const first = cells[0];
  if (typeof first === 'string' && TOTALS.test(first))
    context.remark(
      'warning',
      'total-row',
      'this looks like a row of totals; remove it if it is not a record',
    );
}

function warnOfUnheaded({ cells }: GridRow, unheaded: readonly number[], context: CellContext): void {
  for (const position of unheaded) {
    if ((cells[position] ?? '') === '') continue;
    context.remarkOnce(
      'warning',
      'unknown-column',
      `column ${columnLetters(position)} has no heading, and is not read`,
    );
  }
}

/** The binding for a row whose type is unknown, which only refuses it. */
function bindUnknown({ context }: Grid, types: RowTypes): Binding {
  const build = (): Row => {
    context.column = TYPE_COLUMN;
    context.refuse('record-type', expectedTypes(types));
    return {};
  };
  return { type: '', build, findPosition: () => undefined };
}

function bind({ header, indexes, context }: Grid, type: string, types: RowTypes): Binding {
  header.demand(type);
  const index = indexes.get(type);
  const positions = header.placements.get(type)?.positions;
  const leaves = new Map(index?.targets.map((leaf) => [JSON.stringify(leaf.path), leaf]));

  const scalar = (column: Column, path: Path): Builder => {
    const leaf = leaves.get(JSON.stringify(path));
    const position = leaf && positions?.get(leaf);
    return {
      positions: position === undefined ? [] : [position],
      build(cells) {
        context.column = leaf?.heading;
        return readCell(column, position === undefined ? undefined : (cells[position] ?? ''), context);
      },
    };
  };
  const member = (column: Column, path: Path): Builder => {
    if (column.kind === 'group') return group(column.entries ?? {}, path, member);
    if (column.kind !== 'list') return scalar(column, path);
    const placed = [...(positions?.keys() ?? [])].filter((leaf) =>
      path.every((step, depth) => leaf.path[depth] === step),
    );
    const length = placed.reduce((most, leaf) => Math.max(most, Number(leaf.path[path.length]) + 1), 0);
    const entry = column.each ?? { kind: 'group', entries: column.entries };
    return list(
      Array.from({ length }, (_, at) => member(entry, [...path, at])),
      column.max !== undefined,
    );
  };

  const root = group(types.columns.get(type) ?? {}, [], member);
  const own = new Set([...root.positions, header.typePosition]);
  /** The columns that belong only to other types of row, and must be blank in this one. */
  const foreign = [...header.claimed].filter((position) => !own.has(position));
  const plainCells: RowsAhead['cells'][number][] = Array.from(
    { length: countColumns(header) },
    (_, position) => (position === header.typePosition ? type : ''),
  );
  for (const [{ path, column }, position] of positions ?? [])
    plainCells[position] = { path, column, conventions: context.conventions };
  const isOrdinaryStart = (cell: string): boolean => cell !== header.headings[0] && !TOTALS.test(cell);
  let ahead: RowsAhead | undefined;
  return {
    type,
    ahead: (row) => (ahead ??= row.ahead?.(plainCells, isOrdinaryStart)),
    build(cells) {
      for (const position of foreign) {
        if ((cells[position] ?? '') === '') continue;
        context.column = header.headings[position];
        context.refuse('extra-cell', `it has a value, and is no field of the record type ${type}`);
      }
      return root.build(cells) as Row;
    },
    findPosition(column) {
      const leaf = index?.find(column)?.target;
      return leaf ? positions?.get(leaf) : header.headings.indexOf(column);
    },
  };
}

function group(columns: Columns, path: Path, member: (column: Column, path: Path) => Builder): Builder {
  const members = Object.entries(columns).map(([name, column]) => ({
    name,
    ...member(column, [...path, name]),
  }));
  // Copying an object that has every key is far quicker than adding the keys one by one.
  const blank: Row = Object.fromEntries(members.map(({ name }) => [name, undefined]));
  return {
    positions: members.flatMap(({ positions }) => positions),
    build(cells) {
      const values: Record<string, unknown> = { ...blank };
      for (const { name, build } of members) values[name] = build(cells);
      return values;
    },
  };
}

function list(entries: readonly Builder[], keepsPositions: boolean): Builder {
  return {
    positions: entries.flatMap(({ positions }) => positions),
    build(cells) {
      const isGiven = ({ positions }: Builder): boolean =>
        positions.some((position) => (cells[position] ?? '') !== '');
      const given = keepsPositions
        ? entries.slice(0, entries.findLastIndex(isGiven) + 1)
        : entries.filter(isGiven);
      return given.map(({ build }) => build(cells));
    },
  };
}
