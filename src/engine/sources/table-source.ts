import { FileError } from '../../common/errors/errors.js';
import type { Issue } from '../../common/errors/findings.js';
import { fileName, type InputFile, listDropped } from '../../format/model/files.js';
import type { Format, ReadRecord, RecordType } from '../../format/model/format.js';
import { buildRowTypes } from '../../format/tabular/row-types.js';
import { Amounts } from '../../format/validate/amounts.js';
import { checkTagCount } from '../../format/validate/reader.js';
import { hasError } from '../../format/validate/record-check.js';
import type { Values } from '../../record/layout/layout.js';
import type { Row } from '../../table/model/columns.js';
import { withEdits } from '../../table/model/edits.js';
import { openTable } from '../../table/model/open.js';
import type { Table, TableOptions, TableRow } from '../../table/model/table.js';
import type { At, TableInput } from '../mapping/mapping.js';
import type { Source } from '../pipeline.js';
import type { ResultBuilder } from '../results/builder.js';
import { copyRejectedRows, type RejectsCopier } from '../sinks/rejects.js';
import { findCell } from './row-locations.js';

export interface RowRecord extends ReadRecord {
  readonly row: TableRow<Row>;
}

/** How the rows of a table are read: by the columns that a mapping declares, or as the records of a format. */
export interface RowSchema {
  readonly amountScale: number | undefined;
  rows(table: Table): Iterable<TableRow<Row>>;
  toRecord(row: TableRow<Row>): RowRecord;
  readAmount(record: RowRecord): bigint | undefined;
}

/** The type of a row that is no record of a format. */
const ROW: RecordType = { name: 'row', role: 'detail', items: [] };

export function createColumnSchema({ columns, amount }: TableInput): RowSchema {
  return {
    amountScale: amount === undefined ? undefined : columns[amount]?.scale,
    rows: (table) => table.rows(columns),
    toRecord: (row) => toRowRecord(row, ROW, !hasError(row.problems)),
    readAmount({ values, problems }) {
      if (amount === undefined) return 0n;
      if (typeof values[amount] === 'bigint') return values[amount];
      return problems.some(({ severity, field = amount }) => severity === 'error' && field === amount)
        ? undefined
        : 0n;
    },
  };
}

/** A row with an unreadable cell still goes to the step, so that all that is wrong with it is reported at once. */
export function createRecordSchema(format: Format, amount?: string): RowSchema {
  const amounts = new Amounts(format, amount);
  const types = new Map(format.records.map((type) => [type.name, type]));
  const spoilsRow = ({ severity, field }: Issue): boolean => severity === 'error' && !field;
  return {
    amountScale: amounts.scale,
    rows: (table) => table.typedRows(buildRowTypes(format, { withBytes: true })),
    toRecord(row) {
      const type = types.get(row.type);
      return toRowRecord(row, type ?? ROW, type !== undefined && !row.problems.some(spoilsRow));
    },
    readAmount: ({ type, values, problems }) => amounts.read(type, values, problems),
  };
}

function toRowRecord(row: TableRow<Row>, type: RecordType, sound: boolean): RowRecord {
  return { number: row.number, type, values: row.values as Values, problems: row.problems, sound, row };
}

/** Opens a table. If it is unreadable, the error is thrown only at its first row, where it becomes a finding. */
export async function openInputTable(
  file: InputFile,
  sheet?: string,
  options: TableOptions = {},
): Promise<Table> {
  try {
    const encoding = file.encoding ?? options.encoding;
    const table = await openTable(file.path, { ...options, sheet: options.sheet ?? sheet, encoding });
    return file.edits?.length ? withEdits(table, file.edits) : table;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    const fail = (): never => {
      throw error;
    };
    return { kind: 'csv', rows: fail, typedRows: fail, envelope: fail, progress: () => 0, close() {} };
  }
}

export interface TableFile {
  /** The name of the input in its mapping. */
  readonly name: string;
  readonly file: InputFile;
  readonly table: Table;
  readonly schema: RowSchema;
}

/** The rows of a CSV, xlsx, XML or JSON Lines file. */
export class TableSource implements Source<RowRecord> {
  readonly file: string;
  readonly amountScale: number | undefined;
  readonly rejects: RejectsCopier<RowRecord>;
  readonly dropped: ReadonlySet<number> | undefined;
  private isComplete = false;

  constructor(
    readonly input: TableFile,
    private readonly results: ResultBuilder,
  ) {
    this.file = fileName(input.file);
    this.dropped = listDropped(input.file);
    this.amountScale = input.schema.amountScale;
    this.rejects = copyRejectedRows(input.table, ({ row }) => row.source());
  }

  *records(): Iterable<RowRecord> {
    const { table, schema } = this.input;
    for (const row of schema.rows(table)) {
      const record = schema.toRecord(row);
      if (!this.dropped?.has(row.number)) for (const issue of row.problems) this.report(record, issue);
      yield record;
    }
    this.isComplete = true;
  }

  /** A header or trailer that is given as a row is tallied and kept like any other row. */
  isControl(): boolean {
    return false;
  }

  readAmount(record: RowRecord): bigint | undefined {
    return this.input.schema.readAmount(record);
  }

  locate(record: RowRecord): At {
    const { number, type } = record;
    return {
      file: this.file,
      number,
      type: type.name,
      fromSpreadsheet: isSpreadsheetKind(this.input.table),
      remark: (issue) => this.report(record, issue),
    };
  }

  finish(read: number): ReturnType<Source<RowRecord>['finish']> {
    const { name, file } = this.input;
    if (this.isComplete) checkRowCount(file, read, this.results);
    return { name, records: read, details: read, controls: [] };
  }

  private report({ row, type }: RowRecord, issue: Issue): void {
    const location = { file: this.file, record: row.number, cell: findCell(row, type, issue) };
    this.results.findings.add(location, { ...issue, columns: undefined });
  }
}

/** Whether a spreadsheet can have saved the table. */
export function isSpreadsheetKind({ kind }: Table): boolean {
  return kind === 'csv' || kind === 'xlsx';
}

/** Compares a table with its TAG. Senders differ on whether the header row counts, so either count passes. */
export function checkRowCount(file: InputFile, rows: number, results: ResultBuilder): void {
  const mismatch = checkTagCount(file, rows + 1) && checkTagCount(file, rows);
  if (mismatch) results.report({ file: fileName(file) }, mismatch);
}

/** Looks through a table without a tally. It stops silently at an unreadable table, which the full read then reports. */
export function* prescanRows({ file, table, schema }: TableFile, unchecked: boolean): Iterable<Row> {
  const dropped = listDropped(file);
  try {
    for (const row of schema.rows(table))
      if ((unchecked || !hasError(row.problems)) && !dropped?.has(row.number)) yield row.values;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
  }
}
