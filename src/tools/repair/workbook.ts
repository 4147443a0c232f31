/** The workbook in which staff correct rejected records, and the reading of what they hand back. */
import { plural } from '../../common/values/text.js';
import type { Format } from '../../format/model/format.js';
import { column, type Columns, type RowTypes, TYPE_COLUMN } from '../../table/model/columns.js';
import { openTable } from '../../table/model/open.js';
import { createTableFile } from '../../table/model/write.js';
import { InvalidRepair, type RecordText } from './input.js';
import { asTexts, toRecordText } from './tables.js';

/** The workbook's own columns. Their headings are unlike any field's. */
const RECORD = 'Repair: record';
const PROBLEM = 'Repair: problem';
const DROP = 'Repair: drop it';
const SOURCE = 'Repair: source';

const optional = true;
const OWN_COLUMNS: Columns = Object.fromEntries(
  [RECORD, PROBLEM, DROP, SOURCE].map((heading) => [heading, column.text({ optional })]),
);

/** The rejected records of one input. */
export interface Rejects {
  /** Tells this input from that of any other transfer. */
  readonly source: string;
  readonly numbers: readonly number[];
  /** What was found wrong with each, by its number. */
  readonly problems: Readonly<Record<number, string>>;
}

/** A corrected record. Its `number` is the one that it has in the input. */
export interface Corrected extends RecordText {
  readonly drop?: boolean;
}

/** Every cell is text, so that a spreadsheet leaves identifiers and dates alone. */
export async function writeWorkbook(
  path: string,
  records: readonly RecordText[],
  types: RowTypes,
  { source, problems }: Rejects,
): Promise<void> {
  const headings = new Set(records.flatMap(({ fields }) => Object.keys(fields)));
  const names = [
    RECORD,
    PROBLEM,
    DROP,
    ...(types.columns.size > 1 ? [TYPE_COLUMN] : []),
    ...headings,
    SOURCE,
  ];
  const columns = Object.fromEntries(names.map((name) => [name, column.text()]));
  const workbook = createTableFile(path, columns, { kind: 'xlsx', name: 'Rejected records' });
  try {
    for (const { number, type, fields } of records) {
      const own = { [RECORD]: String(number), [PROBLEM]: problems[number], [SOURCE]: source };
      workbook.add({ ...fields, ...own, [TYPE_COLUMN]: type });
    }
    await workbook.close();
  } finally {
    workbook.abandon();
  }
}

/** Reads the workbook, or else a table that has a row for each rejected record, in their order. */
export async function readCorrectedTable(
  path: string,
  types: RowTypes,
  format: Format | undefined,
  rejects: Rejects,
): Promise<Corrected[]> {
  const textTypes = asTexts(withAllOptional(types), OWN_COLUMNS);
  const table = await openTable(path);
  const rows: RecordText[] = [];
  try {
    for (const row of table.typedRows(textTypes)) {
      // A misspelt heading would otherwise lose its corrections in silence.
      const issue = row.problems.find(
        ({ severity, code }) => severity === 'error' || code === 'unknown-column',
      );
      if (issue) throw new InvalidRepair(`row ${row.number} of the corrected file: ${issue.message}`);
      rows.push(toRecordText(row, textTypes, format));
    }
  } finally {
    table.close();
  }
  return rows.some(({ fields }) => RECORD in fields)
    ? matchByNumber(rows, rejects)
    : matchInOrder(rows, rejects);
}

function withAllOptional({ columns, usual }: RowTypes): RowTypes {
  const relax = (each: Columns): Columns =>
    Object.fromEntries(Object.entries(each).map(([name, one]) => [name, { ...one, optional }]));
  return { columns: new Map(Array.from(columns, ([type, each]) => [type, relax(each)])), usual };
}

function matchByNumber(rows: readonly RecordText[], rejects: Rejects): Corrected[] {
  const unmatched = new Set(rejects.numbers);
  return rows.map((row) => {
    const refuse = (cause: string) => new InvalidRepair(`row ${row.number} of the corrected file: ${cause}`);
    const {
      [RECORD]: number,
      [PROBLEM]: _problem,
      [DROP]: drop = '',
      [SOURCE]: source,
      ...fields
    } = row.fields;
    if (source !== rejects.source) throw refuse('it was not made from this input');
    if (!unmatched.delete(Number(number))) throw refuse('it is for no rejected record, or is given twice');
    if (!/^(yes|no|)$/i.test(drop)) throw refuse(`"${DROP}" takes yes or no`);
    return { ...row, number: Number(number), fields, drop: /yes/i.test(drop) };
  });
}

/** The file of rejected records has no numbers, so it must come back with every one of them. */
export function matchInOrder(records: readonly RecordText[], { numbers }: Rejects): Corrected[] {
  const details = records.filter(({ isControl }) => !isControl);
  if (details.length !== numbers.length)
    throw new InvalidRepair(
      `the corrected file has ${plural(details.length, 'record')}, and the input has ${numbers.length} rejected`,
    );
  return details.map((record, index) => ({ ...record, number: numbers[index] as number }));
}
