import { extname } from 'node:path';
import { type Columns, oneType, type Row, type RowOf, type RowTypes } from './columns.js';
import { csvWriter } from '../csv/write.js';
import type { RowWriter, TableKind, TableWriteOptions, TableWriter } from './table.js';
import { jsonLinesWriter } from '../jsonl/write.js';
import { type SinkTarget, TextSink } from '../../common/io/sink.js';
import { WorkbookWriter } from '../xlsx/write.js';
import { xmlWriter } from '../xml/write.js';

export const TABLE_KINDS: readonly TableKind[] = ['jsonl', 'csv', 'xml', 'xlsx'];

/** The kind of table that a file's extension asks for, if any. */
export function kindOfName(path: string): TableKind | undefined {
  return TABLE_KINDS.find((kind) => extname(path).toLowerCase() === `.${kind}`);
}

export function createTableFile<C extends Columns>(
  path: string,
  columns: C,
  options: TableWriteOptions,
): TableWriter<RowOf<C>> {
  return createTypedTable(path, oneType(columns), options);
}

export interface TypedTableWriter extends TableWriter<Row> {
  /** Adds rows of CSV or JSON Lines that have been serialized already. */
  readonly addLines: (lines: Uint8Array) => void;
  /** Another thread may write lines to it, between calls of `addLines`. */
  readonly descriptor: number;
}

/** As `createTableFile`, for rows of several types, and for standard output too. */
export function createTypedTable(
  destination: SinkTarget,
  types: RowTypes,
  options: TableWriteOptions,
): TypedTableWriter {
  const sink = new TextSink(destination);
  try {
    const writer = createWriter(sink, types, options);
    return {
      add(row, type = types.usual ?? '') {
        if (!types.columns.has(type)) throw new Error(`the table has no row type ${type}`);
        writer.add(row, type);
      },
      addLines: (lines) => sink.bytes(lines),
      descriptor: sink.openDescriptor,
      async close() {
        writer.end();
        sink.close();
      },
      abandon: () => sink.abandon(),
    };
  } catch (error) {
    sink.abandon();
    throw error;
  }
}

function createWriter(sink: TextSink, types: RowTypes, options: TableWriteOptions): RowWriter {
  if (options.kind === 'csv') return csvWriter(sink, types, options.raw === true);
  if (options.kind === 'jsonl') return jsonLinesWriter(sink, types);
  if (options.kind === 'xml') return xmlWriter(sink, types, options);
  const workbook = new WorkbookWriter(sink, [options.name ?? 'Sheet1']);
  const sheet = workbook.nextSheet(types);
  return {
    add: sheet.add,
    end() {
      sheet.end();
      workbook.end();
    },
  };
}

/** Writes a workbook that has only headings. `sheets` has the columns under each sheet's name. */
export function writeEmptyWorkbook(destination: SinkTarget, sheets: ReadonlyMap<string, RowTypes>): void {
  const sink = new TextSink(destination);
  try {
    const workbook = new WorkbookWriter(sink, [...sheets.keys()]);
    for (const types of sheets.values()) workbook.nextSheet(types).end();
    workbook.end();
    sink.close();
  } finally {
    sink.abandon();
  }
}
