import { placeFields } from '../../record/layout/placement.js';
import type { Row } from '../../table/model/columns.js';
import type { TableRow } from '../../table/model/table.js';
import { Findings, type Location, type Issue } from '../../common/errors/findings.js';
import type { RecordType } from '../model/format.js';

/** The fullest heading of the field that a remark names, by which a row can find its cell. */
function headingOf(type: RecordType | undefined, { field = '', columns }: Issue): string {
  const named = type ? placeFields(type).filter(({ item }) => item.name === field) : [];
  const { path } = named.find(({ start }) => start === columns?.[0]) ?? named[0] ?? { path: [field] };
  const entries = path.flatMap((step) => (typeof step === 'number' ? step + 1 : []));
  return (
    path.filter((step) => typeof step === 'string').join('.') +
    (entries.length > 0 ? `(${entries.join(' ')})` : '')
  );
}

export function cellOf(row: TableRow<Row>, type: RecordType | undefined, remark: Issue): string | undefined {
  return remark.field ? (row.cell(remark.field) ?? row.cell(headingOf(type, remark))) : undefined;
}

interface Made {
  readonly record: number;
  readonly row: TableRow<Row>;
  readonly type: RecordType;
}

/** Which row each record was made from. Consecutive rows of one type are a stretch, which costs one entry. */
export class RowPlaces {
  private readonly records: number[] = [];
  private readonly rows: number[] = [];
  private readonly types: RecordType[] = [];
  /** Rows of one type have their cells in the same columns, so one of each is enough. */
  private readonly samples = new Map<RecordType | undefined, TableRow<Row>>();
  private lastRecord = 0;

  constructor(readonly file: string) {}

  add({ record, row, type }: Made): void {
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

  /** The records up to this one were made from the rows that follow the one last added. */
  extendTo(record: number): void {
    this.lastRecord = record;
  }

  /** `undefined` for a header or trailer that the writer added. */
  rowOf(record: number): number | undefined {
    const stretch = this.stretchOf(record);
    return stretch < 0 ? undefined : (this.rows[stretch] ?? 0) + record - (this.records[stretch] ?? 0);
  }

  placeOf(record: number | undefined, remark: Issue): Location {
    const row = this.rowOf(record ?? 0);
    const type = this.types[this.stretchOf(record ?? 0)];
    const sample = this.samples.get(type);
    return {
      file: this.file,
      record: row,
      cell: sample && cellOf(sample, type, remark)?.replace(/\d+$/, String(row)),
    };
  }

  private stretchOf(record: number): number {
    let [low, high] = [0, record > this.lastRecord ? 0 : this.records.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.records[middle] ?? 0) <= record) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}

/** Takes findings on the records that were made from a table, and hands them on as findings on its rows. */
export class RowFindings extends Findings {
  constructor(
    private readonly places: RowPlaces,
    private readonly target: Findings,
  ) {
    super();
  }

  override add(place: Location, remark: Issue): void {
    super.add(place, remark);
    this.target.add(this.places.placeOf(place.record, remark), { ...remark, columns: undefined });
  }
}
