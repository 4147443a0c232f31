import { valueText } from '../cells/values.js';
import { type Column, type Columns, type Row, type RowTypes, TYPE_COLUMN } from '../model/columns.js';
import type { RowWriter } from '../model/table.js';
import type { TextSink } from '../../common/io/sink.js';

type Print = (value: unknown) => string;

export function jsonLinesWriter(sink: TextSink, types: RowTypes): RowWriter {
  const printers = new Map(
    [...types.columns].map(([type, columns]) => {
      const first = types.columns.size > 1 ? `"${TYPE_COLUMN}":${JSON.stringify(type)}` : '';
      return [type, objectPrinter(columns, first)];
    }),
  );
  return { add: (row, type) => sink.text(`${printers.get(type)?.(row)}\n`), end() {} };
}

function objectPrinter(columns: Columns, first = ''): Print {
  const members = Object.entries(columns).map(([name, column]) => ({
    name,
    key: `${JSON.stringify(name)}:`,
    print: printer(column),
  }));
  return (row) => {
    let text = first;
    for (const { name, key, print } of members) {
      const value = (row as Row)[name];
      if (value !== undefined)
        text += (text === '' ? key : `,${key}`) + (value === null ? 'null' : print(value));
    }
    return `{${text}}`;
  };
}

function printer(column: Column): Print {
  if (column.kind === 'group') return objectPrinter(column.entries ?? {});
  if (column.kind === 'list') {
    const print = column.each ? printer(column.each) : objectPrinter(column.entries ?? {});
    return (list) =>
      `[${(list as unknown[]).map((entry) => (entry === null || entry === undefined ? 'null' : print(entry))).join(',')}]`;
  }
  return (value) => {
    const text = valueText(column, value);
    return typeof value === 'bigint' || Number.isFinite(value) ? text : JSON.stringify(text);
  };
}
