import { placeFields } from '../../record/layout/placement.js';
import type { Row } from '../../table/model/columns.js';
import type { TableRow } from '../../table/model/table.js';
import { type Location, type Issue } from '../../common/errors/findings.js';
import type { RecordType } from '../../format/model/format.js';

/** The fullest heading of the field that an issue names, by which a row can find its cell. */
function findHeading(type: RecordType | undefined, { field = '', columns }: Issue): string {
  const named = type?.items.length ? placeFields(type).filter(({ item }) => item.name === field) : [];
  const { path } = named.find(({ start }) => start === columns?.[0]) ?? named[0] ?? { path: [field] };
  const entries = path.flatMap((step) => (typeof step === 'number' ? step + 1 : []));
  return (
    path.filter((step) => typeof step === 'string').join('.') +
    (entries.length > 0 ? `(${entries.join(' ')})` : '')
  );
}

export function findCell(row: TableRow<Row>, type: RecordType | undefined, issue: Issue): string | undefined {
  return issue.field ? (row.cell(issue.field) ?? row.cell(findHeading(type, issue))) : undefined;
}

/** Remembers which row each record was made from. A range of consecutive rows of one type takes only one entry. */
export class RowLocations {
  private readonly records: number[] = [];
  private readonly rows: number[] = [];
  private readonly types: RecordType[] = [];
  /** Rows of one type have their cells in the same columns, so one of each is enough. */
  private readonly samples = new Map<RecordType | undefined, TableRow<Row>>();
  private lastRecord = 0;

  constructor(readonly file: string) {}

  add(record: number, row: TableRow<Row>, type: RecordType): void {
    const follows =
      this.types.at(-1) === type &&
      (this.rows.at(-1) ?? 0) - (this.records.at(-1) ?? 0) === row.number - record;
    this.lastRecord = record;
    if (follows) return;
    this.records.push(record);
    this.rows.push(row.number);
    this.types.push(type);
    this.samples.set(type, row);
  }

  /** Extends the last range up to this record. */
  extendTo(record: number): void {
    this.lastRecord = record;
  }

  /** `undefined` for a header or trailer that the writer added. */
  findRow(record: number): number | undefined {
    const range = this.findRange(record);
    return range < 0 ? undefined : (this.rows[range] ?? 0) + record - (this.records[range] ?? 0);
  }

  locate(record: number | undefined, issue: Issue): Location {
    const row = this.findRow(record ?? 0);
    const type = this.types[this.findRange(record ?? 0)];
    const sample = this.samples.get(type);
    return {
      file: this.file,
      record: row,
      cell: sample && findCell(sample, type, issue)?.replace(/\d+$/, String(row)),
    };
  }

  private findRange(record: number): number {
    let low = 0;
    let high = record > this.lastRecord ? 0 : this.records.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.records[middle] ?? 0) <= record) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
