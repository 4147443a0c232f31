import type { Issue } from '../../common/errors/findings.js';
import type { Path } from '../binding/leaves.js';
import type { CellOptions, Conventions } from '../cells/cell.js';
import type { Column, Columns, Row, RowOf, RowTypes } from './columns.js';

export type TableKind = 'csv' | 'xlsx' | 'xml' | 'jsonl';

export interface TableOptions extends CellOptions {
  /** Detected from the bytes when not given, as are the encoding and the delimiter. */
  readonly kind?: TableKind;
  readonly encoding?: string;
  readonly delimiter?: string;
  /** The sheet to read, if the workbook has one of that name; otherwise the one whose headings fit. */
  readonly sheet?: string;
  /** The element of each row in XML; by default, the one that holds the columns. */
  readonly rowName?: string;
  /** Leaves the `'` before text that looks like a formula alone. */
  readonly raw?: boolean;
}

export interface TableRow<Row> {
  /** The row number that a spreadsheet shows, or the ordinal of an XML element or JSON line. */
  readonly number: number;
  /** Its type, among those given to `typedRows`; `''` if it has none. */
  readonly type: string;
  /** A cell with an error is blank here. */
  readonly values: Row;
  readonly problems: readonly Issue[];
  /** Where a column's value stands, such as `DEMOC!C12` or `C12`, if the table has cells. */
  cell(column: string): string | undefined;
  /** The row as it was given, with its line end, to be kept in a file that can be corrected and read again. */
  source(): string;
  /** In CSV, the fast path through the rows after this one. It is the same object for every row of a type. */
  ahead?(): RowsAhead | undefined;
}

/**
 * Looks at the next rows without consuming them. It finds only plain rows, which can raise no issue in the table
 * itself: they have a cell for each heading, of printable ASCII that means just what it shows.
 */
export interface RowsAhead {
  /** For each cell, the column that it is read as. A cell of no column has the text that a plain row must have there. */
  readonly cells: readonly (string | { path: Path; column: Column; conventions: Conventions })[];
  /** Cell `n` of the row last found is `text` from `bounds[2 * n]` to `bounds[2 * n + 1]`. */
  readonly text: string;
  /** The character codes of `text`, which are quicker to read. */
  readonly codes: Uint16Array;
  readonly bounds: Int32Array;
  /** Finds one more row, or returns `false` if the next is not plain. */
  next(): boolean;
  /** Consumes the first rows that were found, and leaves the others to be read as usual. */
  skip(rows: number): void;
}

/** An open table, which can be read many times. Only opening is asynchronous, so that a row costs no promise. */
export interface Table {
  readonly kind: TableKind;
  /** Throws a `FileError` for a missing column or a file that cannot be read further. */
  rows<C extends Columns>(columns: C): Iterable<TableRow<RowOf<C>>>;
  /** As `rows`, for a table whose rows have different columns. */
  typedRows(types: RowTypes): Iterable<TableRow<Row>>;
  /** How much of the file the latest reading has covered, from 0 to 1. */
  progress(): number;
  /** The text to put around the `source()` of some rows to make them a table. Known once `rows` has begun. */
  envelope(): Envelope;
  close(): void;
}

export interface Envelope {
  readonly head: string;
  readonly tail: string;
  /** With its dot. */
  readonly extension: string;
}

export interface TableWriteOptions {
  readonly kind: TableKind;
  /** The sheet's name, and the root element in XML. */
  readonly name?: string;
  /** The element of each row in XML. */
  readonly rowName?: string;
  readonly raw?: boolean;
}

export interface TableWriter<Row> {
  /** `type` is for a table with several types of row. */
  add(row: Partial<Row>, type?: string): void;
  /** Finishes, syncs and closes the file. */
  close(): Promise<void>;
  /** Closes the file, if it is still open, without finishing it. The caller removes it. */
  abandon(): void;
}

/** What each kind of table provides for reading. */
export interface RowReader {
  rows(types: RowTypes): Iterable<TableRow<Row>>;
  envelope(): Envelope;
}

/** What each kind of table provides for writing. */
export interface RowWriter {
  add(row: Row, type: string): void;
  end(): void;
}
