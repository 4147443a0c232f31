/** What a table's column holds. `T` is the type of its values. */
export interface Column<T = unknown> extends ColumnOptions {
  readonly kind: 'text' | 'identifier' | 'number' | 'date' | 'list';
  /** Digits of an identifier, by which dropped leading zeros are restored. */
  readonly width?: number;
  /** Decimal places of a number. */
  readonly scale?: number;
  /** The columns of each entry of a list. */
  readonly entries?: Columns;
  /** Never set: it only carries the type. */
  readonly valueType?: T;
}

export interface ColumnOptions {
  /** Other headings for this column. Case, spacing and punctuation never matter. */
  readonly headings?: readonly string[];
  /** The table may lack the column, and then every cell is blank. */
  readonly optional?: boolean;
  /** A blank cell is an error. */
  readonly required?: boolean;
  readonly description?: string;
}

export type Columns = Readonly<Record<string, Column>>;

export type RowOf<C extends Columns> = { readonly [K in keyof C]: C[K] extends Column<infer T> ? T : never };

export const column = {
  /** Without the blanks around it; `''` when blank. */
  text: (options: ColumnOptions = {}): Column<string> => ({ kind: 'text', ...options }),
  /** Digits that name something, zero-filled to `width` if one is given; `''` when blank. */
  identifier: (width?: number, options: ColumnOptions = {}): Column<string> => ({
    kind: 'identifier',
    width,
    ...options,
  }),
  /** In units of its last decimal place. */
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
  list: <C extends Columns>(entries: C, options: ColumnOptions = {}): Column<readonly RowOf<C>[]> => ({
    kind: 'list',
    entries,
    optional: true,
    ...options,
  }),
};
