import type { Issue } from '../../common/errors/findings.js';
import type { Format, RecordType } from '../../format/model/format.js';
import { BYTES_COLUMN, createArrayFiller } from '../../format/tabular/row-types.js';
import { ControlRecordCheck } from '../../format/validate/control-records.js';
import { asReadBack } from '../../format/validate/field-access.js';
import { hasError } from '../../format/validate/record-check.js';
import type { FormatWriter } from '../../format/write/writer.js';
import { type At, type Outcome, used } from '../mapping/mapping.js';
import { invalid, type Step } from '../pipeline.js';
import type { ResultBuilder } from '../results/builder.js';
import { findCell, RowLocations } from '../sources/row-locations.js';
import type { RowRecord, TableSource } from '../sources/table-source.js';

/** The step that writes each row of a table as a record of a format. */
export class WriteRows implements Step<RowRecord> {
  readonly locations: RowLocations;
  /** Follows the control totals that the table itself states. */
  readonly statedTotals: ControlRecordCheck | undefined;
  /** The last row that was written. */
  lastWritten: RowRecord | undefined;
  private readonly arrayFillers: ReadonlyMap<RecordType, ReturnType<typeof createArrayFiller>>;

  constructor(
    format: Format,
    private readonly source: TableSource,
    private readonly writer: FormatWriter,
    /** `isReadAgain`: the records will be read back, which gives their warnings, so those are not given here. */
    private readonly options: { readonly isReadAgain: boolean },
  ) {
    this.locations = new RowLocations(source.file);
    this.statedTotals = format.controls?.length ? new ControlRecordCheck(format, () => undefined) : undefined;
    // JSON Lines has real arrays, in which a blank entry shows.
    const types = source.input.table.kind === 'jsonl' ? [] : format.records;
    this.arrayFillers = new Map(types.map((type) => [type, createArrayFiller(type)]));
  }

  process(record: RowRecord, at: At): Outcome {
    const { number, type, values, problems, row } = record;
    this.arrayFillers.get(type)?.(values);
    const given = {
      type: type.name,
      values,
      residue: (values[BYTES_COLUMN] as string | undefined) || undefined,
    };
    const isRead = !hasError(problems);
    const issues = isRead ? this.writer.write([given]) : this.checkReadableCells(record);
    for (const issue of issues) if (issue.severity === 'error' || !this.options.isReadAgain) at.remark(issue);
    this.statedTotals?.add(type, number, asReadBack(type, values));
    if (!isRead || hasError(issues)) return invalid;
    this.locations.add(this.writer.count, row, type);
    this.lastWritten = record;
    return used;
  }

  /** Finishes the file, unless the table could not be read to its end. */
  finish(results: ResultBuilder): void {
    if (results.failed) return;
    const location = { file: this.source.file };
    for (const issue of this.writer.finish()) results.report(location, { ...issue, columns: undefined });
    // Totals are always computed, but one that the table states differently may mean that rows were lost.
    this.statedTotals?.end();
    for (const { field, stated, computed } of this.statedTotals?.controls ?? []) {
      if (!/\d/.test(stated) || stated === computed) continue;
      const message = `the table states ${stated}, but its rows come to ${computed}, which is written`;
      results.report(location, { severity: 'warning', code: 'control-total', field, message });
    }
  }

  /** Finds what else is wrong with a row that has unreadable cells. Those have been reported, and are left out. */
  private checkReadableCells({ row, type, values, problems }: RowRecord): Issue[] {
    const unread = problems.filter(({ severity }) => severity === 'error').map(({ field = '' }) => field);
    const unreadCells = new Set(unread.map((field) => row.cell(field) ?? field));
    return this.writer
      .checkIncomplete({ type: type.name, values }, new Set(unread))
      .filter((issue) => !unreadCells.has(findCell(row, type, issue) ?? issue.field ?? ''));
  }
}
