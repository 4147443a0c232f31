import type { Row, RowTypes } from './columns.js';
import type { Envelope, TableRow } from './table.js';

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
