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
  readonly reading: CellContext;
  /** What stands before a cell's address, such as `DEMOC!`. */
  readonly prefix: string;
  /** Remarks on a row with fewer cells than the header, where that can be told. */
  onShortRow?(row: GridRow, expected: number): void;
}

/** Makes a value from the cells at some positions. */
interface Builder {
  readonly positions: readonly number[];
  build(cells: readonly Cell[]): unknown;
}

interface Binding {
  readonly type: string;
  build(cells: readonly Cell[]): Row;
  positionOf(column: string): number | undefined;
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
    this.problems = takeIssues(grid.reading);
  }

  cell(column: string): string | undefined {
    const position = isTypeHeading(column) ? this.grid.header.typePosition : this.binding.positionOf(column);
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
  const { header, reading } = grid;
  const bindings = new Map<string | undefined, Binding>();
  const bindingOf = (type: string | undefined): Binding => {
    let binding = bindings.get(type);
    if (!binding)
      bindings.set(type, (binding = type === undefined ? bindUnknown(grid, types) : bind(grid, type, types)));
    return binding;
  };
  if (types.usual === undefined) header.demandType();
  const only = header.typePosition < 0 ? bindingOf(types.usual) : undefined;
  header.remarkOnSpare(reading);
  const width = widthOf(header);
  const unheaded = header.headings
    .slice(0, width)
    .flatMap((heading, position) => (heading === '' ? position : []));
  for (const row of grid.rows) {
    if (row.number <= header.row.number || repeatsHeader(row, header)) continue;
    if (row.cells.length < width) grid.onShortRow?.(row, width);
    else if (row.cells.length > width) refuseOverflow(row, width, header, reading);
    if (header.typePosition !== 0) remarkOnTotals(row, reading);
    remarkOnUnheaded(row, unheaded, reading);
    const binding = only ?? bindingOf(findType(types, trimmedText(row.cells[header.typePosition] ?? '')));
    yield new BoundRow(row, binding, grid);
  }
}

function widthOf({ headings }: Header): number {
  return headings.findLastIndex((heading) => heading !== '') + 1;
}

/** As it does in files that were joined. With one column, it could as well be data. */
function repeatsHeader({ cells }: GridRow, { headings, claimed }: Header): boolean {
  return (
    cells[0] === headings[0] &&
    claimed.size > 1 &&
    headings.every((heading, position) => trimmedText(cells[position] ?? '') === heading)
  );
}

function refuseOverflow({ cells }: GridRow, width: number, header: Header, reading: CellContext): void {
  const position = cells.findIndex((cell, index) => index >= width && trimmedText(cell) !== '');
  // A comma in an amount shifts the cells after it, which shows no other way if the last of them is empty.
  const split = cells.length > header.headings.length ? splitAmountIn(cells) : -1;
  if (position < 0 && split < 0) return;
  const cause =
    position >= 0
      ? `column ${columnLetters(position)} has a value and no heading`
      : `the row has more cells than the header, and columns ${columnLetters(split)} and ${columnLetters(split + 1)} look like one amount`;
  reading.refuse('extra-cell', `${cause}; a cell that holds the delimiter must be in quotes`);
}

/** Where `1,234.50` or `$1,234` stands as two cells of text, or -1. */
function splitAmountIn(cells: readonly Cell[]): number {
  return cells.findIndex((cell, index) => {
    const next = cells[index + 1];
    if (typeof cell !== 'string' || typeof next !== 'string') return false;
    return /^[-($]*[1-9]\d{0,2},\d{3}\.\d\d\)?$|^[-(]?\$[-(]?[1-9]\d{0,2},\d{3}\)?$/.test(`${cell},${next}`);
  });
}

function remarkOnTotals({ cells }: GridRow, reading: CellContext): void {
  const first = cells[0];
  if (typeof first === 'string' && TOTALS.test(first))
    reading.remark('warning', 'total-row', 'this looks like a row of totals; remove it if it is no record');
}

function remarkOnUnheaded({ cells }: GridRow, unheaded: readonly number[], reading: CellContext): void {
  for (const position of unheaded) {
    if ((cells[position] ?? '') === '') continue;
    reading.remarkOnce(
      'warning',
      'unknown-column',
      `column ${columnLetters(position)} has no heading, and is not read`,
    );
  }
}

function bindUnknown({ reading }: Grid, types: RowTypes): Binding {
  const build = (): Row => {
    reading.column = TYPE_COLUMN;
    reading.refuse('record-type', expectedTypes(types));
    return {};
  };
  return { type: '', build, positionOf: () => undefined };
}

function bind({ header, indexes, reading }: Grid, type: string, types: RowTypes): Binding {
  header.demand(type);
  const index = indexes.get(type);
  const positions = header.placings.get(type)?.positions;
  const leaves = new Map(index?.targets.map((leaf) => [JSON.stringify(leaf.path), leaf]));

  const scalar = (column: Column, path: Path): Builder => {
    const leaf = leaves.get(JSON.stringify(path));
    const position = leaf && positions?.get(leaf);
    return {
      positions: position === undefined ? [] : [position],
      build(cells) {
        reading.column = leaf?.heading;
        return readCell(column, position === undefined ? undefined : (cells[position] ?? ''), reading);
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
  const foreign = [...header.claimed].filter((position) => !own.has(position));
  const plainCells: RowsAhead['cells'][number][] = Array.from({ length: widthOf(header) }, (_, position) =>
    position === header.typePosition ? type : '',
  );
  for (const [{ path, column }, position] of positions ?? [])
    plainCells[position] = { path, column, conventions: reading.conventions };
  const isUsualFirst = (cell: string): boolean => cell !== header.headings[0] && !TOTALS.test(cell);
  let ahead: RowsAhead | undefined;
  return {
    type,
    ahead: (row) => (ahead ??= row.ahead?.(plainCells, isUsualFirst)),
    build(cells) {
      for (const position of foreign) {
        if ((cells[position] ?? '') === '') continue;
        reading.column = header.headings[position];
        reading.refuse('extra-cell', `it has a value, and is no field of the record type ${type}`);
      }
      return root.build(cells) as Row;
    },
    positionOf(column) {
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

function list(entries: readonly Builder[], keepsPlaces: boolean): Builder {
  return {
    positions: entries.flatMap(({ positions }) => positions),
    build(cells) {
      const isGiven = ({ positions }: Builder): boolean =>
        positions.some((position) => (cells[position] ?? '') !== '');
      const given = keepsPlaces
        ? entries.slice(0, entries.findLastIndex(isGiven) + 1)
        : entries.filter(isGiven);
      return given.map(({ build }) => build(cells));
    },
  };
}
