import type { Cell, CellContext } from '../cells/cell.js';

/** What a table's column holds. `T` is the type of its values. */
export interface Column<T = unknown> extends ListOptions {
  readonly kind: 'text' | 'identifier' | 'number' | 'float' | 'date' | 'list' | 'group';
  /** Digits of an identifier, by which dropped leading zeros are restored. */
  readonly width?: number;
  /** The identifier always has all its digits, so a short one is an error unless a spreadsheet can have cut it. */
  readonly exact?: boolean;
  /** Decimal places of a number. */
  readonly scale?: number;
  /** The members of a group, or the columns of each entry of a list. */
  readonly entries?: Columns;
  /** In place of `entries`, for a list of plain values. */
  readonly each?: Column;
  /** Reads a cell in place of the rule for its kind. It is not called for a row that lacks the column. */
  read?(cell: Cell, context: CellContext): unknown;
  /** Never set. It only carries `T` for the type checker. */
  readonly valueType?: T;
}

export interface ColumnOptions {
  /** Other headings for this column. Case, spacing, punctuation and leading zeros never matter. */
  readonly headings?: readonly string[];
  /** The table may lack the column, and then every cell is blank. */
  readonly optional?: boolean;
  /** A blank cell is an error. */
  readonly required?: boolean;
  readonly description?: string;
}

export interface ListOptions extends ColumnOptions {
  /** The most entries that the list holds. Entries then keep their positions, so a blank one is not closed up. */
  readonly max?: number;
}

export type Columns = Readonly<Record<string, Column>>;

export type RowOf<C extends Columns> = { readonly [K in keyof C]: C[K] extends Column<infer T> ? T : never };

export type Row = Readonly<Record<string, unknown>>;

/** The column that gives a row's type, in a table that has several. */
export const TYPE_COLUMN = '_record';

export interface RowTypes {
  readonly columns: ReadonlyMap<string, Columns>;
  /** The type of a row that does not name its own. */
  readonly usual?: string;
}

export function oneType(columns: Columns): RowTypes {
  return { columns: new Map([['', columns]]), usual: '' };
}

export const column = {
  /** Without the blanks around it; `''` when blank. */
  text: (options: ColumnOptions = {}): Column<string> => ({ kind: 'text', ...options }),
  /** Digits that name something, zero-filled to `width` if one is given; `''` when blank. */
  identifier: (width?: number, options: ColumnOptions & Pick<Column, 'exact'> = {}): Column<string> => ({
    kind: 'identifier',
    width,
    ...options,
  }),
  /** In minor units: 12.34 is `1234n` at a scale of 2. */
  number: (scale: number, options: ColumnOptions = {}): Column<bigint | null> => ({
    kind: 'number',
    scale,
    ...options,
  }),
  /** In cents. */
  money: (options: ColumnOptions = {}): Column<bigint | null> => column.number(2, options),
  /** As `yyyy-MM-dd`. */
  date: (options: ColumnOptions = {}): Column<string | null> => ({ kind: 'date', ...options }),
  /** Repeated elements in XML, an array in JSON, and numbered columns in a sheet. */
  list: <C extends Columns>(entries: C, options: ListOptions = {}): Column<readonly RowOf<C>[]> => ({
    kind: 'list',
    entries,
    optional: true,
    ...options,
  }),
};
