import { hasPackedOrBinary, listDropped } from '../../format/model/files.js';
import type { Format, ReadRecord } from '../../format/model/format.js';
import { asReadBack } from '../../format/validate/field-access.js';
import { isDetail } from '../../format/validate/totals.js';
import type { Values } from '../../record/layout/layout.js';
import { BatchWriter } from '../fast/batch-writer.js';
import { prescanRecords, type ScanOptions } from '../fast/read-batches.js';
import type { At } from '../mapping/mapping.js';
import { runPipeline, type Sink, type Source } from '../pipeline.js';
import { ResultBuilder } from '../results/builder.js';
import { copyRejectedRows, type RejectsCopier } from '../sinks/rejects.js';
import { WriteRows } from '../steps/write-rows.js';
import { type RecordInput, RecordSource } from './record-source.js';
import type { RowLocations } from './row-locations.js';
import {
  checkRowCount,
  isSpreadsheetKind,
  type RowRecord,
  type TableFile,
  TableSource,
} from './table-source.js';

/** A table that has been written as a working file of records, so that every check of the format applies to it. */
export interface ConvertedTable {
  readonly original: TableFile;
  /** Not set if the table is invalid as a whole. */
  readonly records: RecordInput | undefined;
  readonly locations: RowLocations;
  /** Holds the findings of the conversion. */
  readonly results: ResultBuilder;
  /** The rows that could not be written as records, or that a repair has dropped, in order. */
  readonly refused: readonly ConvertedRow[];
}

/** Writes a table as a file of records at `path`. */
export function convertTable(
  original: TableFile,
  format: Format,
  amount: string | undefined,
  path: string,
): ConvertedTable {
  const results = new ResultBuilder({});
  // The TAG is compared with the rows when the records are processed.
  const source = new TableSource({ ...original, file: { ...original.file, tagCount: undefined } }, results);
  // UTF-8 holds any character. Whether one can go to the partner is for the mapping's output to say.
  const encoding = hasPackedOrBinary(format) ? format.encoding : 'utf8';
  const writer = new BatchWriter(format, { path, encoding, framing: format.framing });
  const step = new WriteRows(format, source, writer, { isReadAgain: true });
  const refused: ConvertedRow[] = [];
  let lacksControlRecord = false;
  const noteRefused: Sink<RowRecord> = {
    add(record, outcome) {
      const { number, type } = record;
      if (source.dropped?.has(number)) step.statedTotals?.add(type, number, asReadBack(type, record.values));
      else if (outcome?.is !== 'rejected') return;
      const values = { ...record.values, _record: type.name };
      const problems = [...record.problems, ...(outcome?.is === 'rejected' ? outcome.remarks : [])];
      refused.push({ number, type, values, problems, sound: false, amount: source.readAmount(record) });
      lacksControlRecord ||= !isDetail(record.type);
    },
  };
  try {
    runPipeline({ source, step, sinks: [noteRefused] }, results);
    step.finish(results);
  } catch (error) {
    writer.abandon();
    throw error;
  }
  const { locations } = step;
  const isUsable = !results.failed && !lacksControlRecord;
  if (!isUsable) writer.abandon();
  const file = { path, name: source.file, ...writer.form };
  const locate: RecordInput['locate'] = (record, issue) => locations.locate(record, issue);
  return {
    original,
    records: isUsable ? { format, file, amount, locate } : undefined,
    locations,
    results,
    refused,
  };
}

/** Looks through a converted table without a tally. The rows that could not be written as records come last. */
export function* prescanConverted(
  { original, records, refused }: ConvertedTable,
  which: ScanOptions['which'],
): Iterable<Values> {
  if (!records) return;
  yield* prescanRecords(records.format, records.file, { which });
  if (which !== 'unchecked') return;
  const dropped = listDropped(original.file);
  for (const { number, type, values } of refused)
    if (records.format.records.includes(type) && !dropped?.has(number)) yield values;
}

/** A row of a converted table, under its row number. `record` is not set if it could not be written as one. */
export interface ConvertedRow extends ReadRecord {
  readonly record?: ReadRecord;
  readonly amount: bigint | undefined;
}

/** The detail records of a converted table, with the refused rows among them. Findings and rejects go by row. */
export class ConvertedSource implements Source<ConvertedRow> {
  readonly file: string;
  readonly amountScale: number | undefined;
  readonly rejects: RejectsCopier<ConvertedRow>;
  readonly dropped: ReadonlySet<number> | undefined;
  private readonly working: RecordSource | undefined;
  /** A second pass over the table, which moves only as far as the last rejected row. */
  private rows: Iterator<RowRecord['row'], undefined> | undefined;

  constructor(
    private readonly converted: ConvertedTable,
    private readonly results: ResultBuilder,
  ) {
    const { original, records, locations } = converted;
    this.file = locations.file;
    this.dropped = listDropped(original.file);
    this.amountScale = original.schema.amountScale;
    this.rejects = copyRejectedRows(original.table, ({ number }) => this.findRowText(number));
    this.working = records && new RecordSource(records, results);
  }

  *records(): Iterable<ConvertedRow> {
    const { working } = this;
    const { locations, refused, results } = this.converted;
    this.results.findings.absorb(results.findings);
    const refusedRows = refused.values();
    let next = refusedRows.next().value;
    for (const record of working?.records() ?? []) {
      if (!isDetail(record.type)) continue;
      const number = locations.findRow(record.number) ?? record.number;
      for (; next && next.number < number; next = refusedRows.next().value) yield next;
      const { type, values, problems, sound } = record;
      yield { number, type, values, problems, sound, record, amount: working?.readAmount(record) };
    }
    for (; next; next = refusedRows.next().value) yield next;
  }

  isControl(): boolean {
    return false;
  }

  readAmount({ amount }: ConvertedRow): bigint | undefined {
    return amount;
  }

  locate({ number, type, record }: ConvertedRow): At {
    return {
      file: this.file,
      number,
      type: type.name,
      fromSpreadsheet: isSpreadsheetKind(this.converted.original.table),
      remark: (issue) =>
        record
          ? this.working?.reader.report(issue, record.number)
          : this.results.findings.add({ file: this.file, record: number }, issue),
    };
  }

  finish(read: number): ReturnType<Source<ConvertedRow>['finish']> {
    const { name, file } = this.converted.original;
    this.rows?.return?.();
    if (!this.working || this.working.reader.failed) this.results.failed = true;
    if (this.working) checkRowCount(file, read, this.results);
    return { name, records: read, details: read, controls: [] };
  }

  private findRowText(number: number): string {
    const { table, schema } = this.converted.original;
    this.rows ??= schema.rows(table)[Symbol.iterator]();
    for (let row = this.rows.next().value; row; row = this.rows.next().value)
      if (row.number === number) return row.source();
    return '';
  }
}
