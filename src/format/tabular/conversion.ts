import { FileError } from '../../common/errors/errors.js';
import type { RecordBatch } from '../../record/codec/batch.js';
import type { Values } from '../../record/layout/layout.js';
import type { Row } from '../../table/model/columns.js';
import { openTable } from '../../table/model/open.js';
import { type Table, type TableOptions, type TableRow } from '../../table/model/table.js';
import type { Issue } from '../../common/errors/findings.js';
import type { Format, RecordType } from '../model/format.js';
import type { InputFile } from '../../engine/mapping/options.js';
import { fileName } from '../validate/reader.js';
import type { RunProgress } from '../../engine/results/progress.js';
import { EnvelopeCheck } from '../validate/envelope.js';
import { asReadBack } from '../validate/field-access.js';
import { hasError } from '../validate/record-check.js';
import { nextReach } from '../validate/batches.js';
import { isDetail } from '../validate/totals.js';
import type { FormatWriter } from '../write/writer.js';
import { countedTableFiller } from './counted-tables.js';
import { cellOf, RowPlaces } from './places.js';
import { type FillRun, runFiller } from '../../engine/fast/row-runs.js';
import { BYTES_COLUMN, buildRowTypes } from './row-types.js';

export interface ConversionOptions {
  readonly table?: TableOptions;
  /** The records will be read again, which gives their warnings, so they are not given here. */
  readonly isReadAgain: boolean;
  /** Sees every row once it is written or rejected. */
  settled(row: TableRow<Row>, type: RecordType | undefined, isSound: boolean): void;
  /** Where this is given, rows with nothing to remark on may be written in runs, which it sees in their place. */
  settledRun?(type: RecordType, run: RecordBatch): void;
  onProgress?(share: number): void;
}

const PROGRESS_EVERY = 4_096;

export function openTableOf(format: Format, file: InputFile, options: TableOptions = {}): Promise<Table> {
  return openTable(file.path, {
    ...options,
    sheet: options.sheet ?? format.sheet,
    encoding: file.encoding ?? options.encoding,
  });
}

function unreadColumns({ problems }: TableRow<Row>): Set<string | undefined> {
  return new Set(problems.filter(({ severity }) => severity === 'error').map(({ field }) => field));
}

/** Writes the rows of one table as records, and reports all that is wrong with them by row and cell. */
export class Conversion {
  readonly places: RowPlaces;
  private readonly types: ReadonlyMap<string, { type: RecordType; fillTables?: (values: Row) => void }>;
  /** Follows the totals that the table itself states. */
  private readonly stated: EnvelopeCheck | undefined;
  private readonly fillers = new Map<RecordType, FillRun | undefined>();
  private reach = 1;

  constructor(
    private readonly format: Format,
    private readonly file: InputFile,
    private readonly progress: RunProgress,
    private readonly options: ConversionOptions,
  ) {
    this.places = new RowPlaces(fileName(file));
    this.types = new Map(
      format.records.map((type) => [type.name, { type, fillTables: countedTableFiller(type) }]),
    );
    this.stated = format.controls?.length ? new EnvelopeCheck(format, () => undefined) : undefined;
  }

  /** Finishes the writer's file, unless the table cannot be read to its end. */
  async writeTo(writer: FormatWriter): Promise<void> {
    const { file } = this.places;
    let table: Table | undefined;
    try {
      table = await openTableOf(this.format, this.file, this.options.table);
      let nextProgress = PROGRESS_EVERY;
      for (const row of table.typedRows(buildRowTypes(this.format, { withBytes: true }))) {
        this.write(row, table, writer);
        if (row.number < nextProgress) continue;
        nextProgress = row.number + PROGRESS_EVERY;
        this.options.onProgress?.(table.progress());
      }
      for (const remark of writer.finish()) this.progress.remark({ file }, { ...remark, columns: undefined });
      this.compareTotals();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.progress.remark(
        { file, record: error.record },
        { severity: 'error', code: error.code, message: error.message },
      );
    } finally {
      table?.close();
    }
  }

  private write(row: TableRow<Row>, table: Table, writer: FormatWriter): void {
    const { type, fillTables } = this.types.get(row.type) ?? {};
    const values = row.values as Values;
    const isRead = !hasError(row.problems);
    for (const issue of row.problems) this.remark(row, type, issue);
    // A row that is cut or out of step has no cell that is worth judging.
    if (!type || (!isRead && row.problems.some(({ severity, field }) => severity === 'error' && !field)))
      return this.options.settled(row, type, false);

    if (table.kind !== 'jsonl') fillTables?.(values);
    const record = {
      type: type.name,
      values,
      residue: (row.values[BYTES_COLUMN] as string | undefined) || undefined,
    };
    const remarks = isRead
      ? writer.write([record])
      : this.besides(row, type, writer.problemsDespite(record, unreadColumns(row)));
    for (const remark of remarks)
      if (remark.severity === 'error' || !this.options.isReadAgain) this.remark(row, type, remark);
    const isSound = isRead && !hasError(remarks);
    if (isSound) this.places.add({ record: writer.written, row, type });
    this.stated?.record(type, row.number, asReadBack(type, values));
    this.options.settled(row, type, isSound);
    if (isSound && isDetail(type)) this.writeRuns(row, type, writer);
  }

  /** Writes the plain rows that follow one which has just been written. */
  private writeRuns(row: TableRow<Row>, type: RecordType, writer: FormatWriter): void {
    const { fillers, options } = this;
    const rows = options.settledRun && row.ahead?.();
    if (!rows || (fillers.has(type) && !fillers.get(type))) return;
    // A type's code is filled in by the writer only for a record that is given as values.
    const selector = type.when && 'field' in type.when ? type.when.field : undefined;
    if (selector !== undefined && row.cell(selector) === undefined) return;
    const fill = (run: RecordBatch): void => {
      if (!fillers.has(type)) fillers.set(type, runFiller(run.codec, rows));
      fillers.get(type)?.(run, this.reach);
    };
    for (let run = writer.writeRun(type, fill); run; run = writer.writeRun(type, fill)) {
      rows.skip(run.count);
      this.reach = nextReach(run.count);
      if (run.count === 0) return;
      this.places.extendTo(writer.written);
      this.stated?.run(type, run);
      options.settledRun?.(type, run);
    }
  }

  /** A cell that could not be read is blank, and nothing more is said of it. */
  private besides(row: TableRow<Row>, type: RecordType, remarks: readonly Issue[]): Issue[] {
    const unread = new Set([...unreadColumns(row)].map((column = '') => row.cell(column) ?? column));
    return remarks.filter((remark) => !unread.has(cellOf(row, type, remark) ?? remark.field ?? ''));
  }

  private remark(row: TableRow<Row>, type: RecordType | undefined, remark: Issue): void {
    const place = { file: this.places.file, record: row.number, cell: cellOf(row, type, remark) };
    this.progress.findings.add(place, { ...remark, columns: undefined });
  }

  /** Totals are always computed, but one that the table states differently may mean that rows were lost. */
  private compareTotals(): void {
    this.stated?.end();
    for (const { field, stated, computed } of this.stated?.controls ?? []) {
      if (!/\d/.test(stated) || stated === computed) continue;
      const message = `the table states ${stated}, but its rows come to ${computed}, which is written`;
      this.progress.remark(
        { file: this.places.file },
        { severity: 'warning', code: 'control-total', field, message },
      );
    }
  }
}
