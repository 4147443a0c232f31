/** Repairs an input that is a table. Its edits are applied as it is read, so nothing is written. */
import { ConvertedSource, convertTable } from '../../engine/sources/converted-source.js';
import {
  createColumnSchema,
  createRecordSchema,
  openInputTable,
  TableSource,
} from '../../engine/sources/table-source.js';
import type { Inputs } from '../../engine/mapping/mapping.js';
import type { InputFile, RecordEdit } from '../../format/model/files.js';
import type { Format } from '../../format/model/format.js';
import { buildRowTypes } from '../../format/tabular/row-types.js';
import { isDetail } from '../../format/validate/totals.js';
import { valueAt } from '../../table/binding/leaves.js';
import { trimmedText } from '../../table/cells/cell.js';
import { type Column, type Columns, oneType, type Row, type RowTypes } from '../../table/model/columns.js';
import { indexColumns } from '../../table/model/edits.js';
import { LIMITS } from '../../table/model/limits.js';
import type { Table, TableRow } from '../../table/model/table.js';
import type { RecordText, RepairableInput } from './input.js';

export function openTableInput(
  declared: Inputs[string],
  file: InputFile,
  newPath: () => string,
): RepairableInput {
  const format = 'format' in declared ? declared.format : undefined;
  const types = 'format' in declared ? buildRowTypes(declared.format) : oneType(declared.columns);
  const sheet = 'format' in declared ? declared.format.sheet : declared.sheet;

  async function withTable<T>(edits: readonly RecordEdit[], use: (table: Table) => T): Promise<T> {
    const table = await openInputTable({ ...file, edits }, sheet);
    try {
      return use(table);
    } finally {
      table.close();
    }
  }

  return {
    types,
    readTexts: (edits, numbers) =>
      withTable(edits, (table) => {
        const textTypes = asTexts(types);
        const texts: RecordText[] = [];
        for (const row of table.typedRows(textTypes))
          if (numbers.has(row.number)) texts.push(toRecordText(row, textTypes, format));
        return texts;
      }),
    withSource: (edits, results, use) =>
      withTable(edits, (table) => {
        const opened = { name: 'file', file: { ...file, edits }, table };
        if (!('format' in declared))
          return use(new TableSource({ ...opened, schema: createColumnSchema(declared) }, results));
        const original = { ...opened, schema: createRecordSchema(declared.format, declared.amount) };
        return use(
          new ConvertedSource(convertTable(original, declared.format, declared.amount, newPath()), results),
        );
      }),
  };
}

/** The same row types, with every cell read as the text that it shows and every entry of a list kept in its place. */
export function asTexts({ columns, usual }: RowTypes, extra: Columns = {}): RowTypes {
  const types = Array.from(columns, ([type, each]) => [type, toTextColumns({ ...each, ...extra })] as const);
  return { columns: new Map(types), usual };
}

function toTextColumns(columns: Columns): Columns {
  return Object.fromEntries(Object.entries(columns).map(([name, each]) => [name, toTextColumn(each)]));
}

function toTextColumn(column: Column): Column {
  const { kind, entries, each, max = LIMITS.listEntries.read } = column;
  if (kind !== 'group' && kind !== 'list') return { ...column, required: false, read: trimmedText };
  return { ...column, max, entries: entries && toTextColumns(entries), each: each && toTextColumn(each) };
}

/** `types` are those of `asTexts`. A field that the row does not give is left out. */
export function toRecordText(row: TableRow<Row>, types: RowTypes, format: Format | undefined): RecordText {
  const { number, type, values, problems } = row;
  const fields: Record<string, string> = {};
  for (const { heading, path } of indexColumns(types.columns.get(type) ?? {}).targets) {
    const text = valueAt(values, path);
    if (typeof text === 'string') fields[heading] = text;
  }
  const isControl = !!format?.records.some((each) => each.name === type && !isDetail(each));
  const isMisshapen = problems.some(({ severity, field }) => severity === 'error' && !field);
  return { number, type, isControl, fields, isMisshapen };
}
