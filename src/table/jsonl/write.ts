import { valueText } from '../cells/values.js';
import { type Column, type Columns, type Row, type RowTypes, TYPE_COLUMN } from '../model/columns.js';
import type { RowWriter } from '../model/table.js';
import type { TextSink } from '../../common/io/sink.js';

type Serialize = (value: unknown) => string;

export function jsonLinesWriter(sink: TextSink, types: RowTypes): RowWriter {
  const serializers = new Map(
    [...types.columns].map(([type, columns]) => {
      const first = types.columns.size > 1 ? `"${TYPE_COLUMN}":${JSON.stringify(type)}` : '';
      return [type, objectSerializer(columns, first)];
    }),
  );
  return { add: (row, type) => sink.text(`${serializers.get(type)?.(row)}\n`), end() {} };
}

function objectSerializer(columns: Columns, first = ''): Serialize {
  const members = Object.entries(columns).map(([name, column]) => ({
    name,
    key: `${JSON.stringify(name)}:`,
    serialize: serializer(column),
  }));
  return (row) => {
    let text = first;
    for (const { name, key, serialize } of members) {
      const value = (row as Row)[name];
      if (value !== undefined)
        text += (text === '' ? key : `,${key}`) + (value === null ? 'null' : serialize(value));
    }
    return `{${text}}`;
  };
}

function serializer(column: Column): Serialize {
  if (column.kind === 'group') return objectSerializer(column.entries ?? {});
  if (column.kind === 'list') {
    const serialize = column.each ? serializer(column.each) : objectSerializer(column.entries ?? {});
    return (list) =>
      `[${(list as unknown[]).map((entry) => (entry === null || entry === undefined ? 'null' : serialize(entry))).join(',')}]`;
  }
  return (value) => {
    const text = valueText(column, value);
    return typeof value === 'bigint' || Number.isFinite(value) ? text : JSON.stringify(text);
  };
}
