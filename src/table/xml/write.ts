import { needsMarking } from '../cells/cell.js';
import { valueText } from '../cells/values.js';
import { type Column, type Columns, type Row, type RowTypes, TYPE_COLUMN } from '../model/columns.js';
import type { RowWriter, TableWriteOptions } from '../model/table.js';
import type { TextSink } from '../../common/io/sink.js';
import { escapeXml, hasControls, spellControls } from './escape.js';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

type Serialize = (value: unknown) => string;

export function xmlWriter(sink: TextSink, types: RowTypes, options: TableWriteOptions): RowWriter {
  const root = elementName(options.name ?? 'records');
  const rowName = elementName(options.rowName ?? 'record');
  const serializers = new Map(
    [...types.columns].map(([type, columns]) => [type, membersSerializer(columns, '    ')]),
  );
  sink.text(`${XML_DECLARATION}<${root}>\n`);
  return {
    add(row, type) {
      const named = serializers.size > 1 ? textElement(TYPE_COLUMN, type, '    ') : '';
      sink.text(`  <${rowName}>\n${named}${serializers.get(type)?.(row)}  </${rowName}>\n`);
    },
    end: () => sink.text(`</${root}>\n`),
  };
}

function elementName(name: string): string {
  return name.replace(/[^\w.-]/g, '_').replace(/^(?![A-Za-z_])/, '_');
}

function membersSerializer(columns: Columns, indent: string): Serialize {
  const members = Object.entries(columns).map(([name, column]) => ({
    name,
    serialize: serializer(elementName(name), column, indent),
  }));
  return (row) => {
    let text = '';
    for (const { name, serialize } of members) {
      const value = (row as Row | null | undefined)?.[name];
      if (value !== undefined) text += serialize(value);
    }
    return text;
  };
}

/** A list is written as its element, repeated. */
function serializer(name: string, column: Column, indent: string): Serialize {
  if (column.kind === 'list') {
    const serialize = serializer(name, column.each ?? { kind: 'group', entries: column.entries }, indent);
    return (list) => ((list ?? []) as unknown[]).map(serialize).join('');
  }
  if (column.kind !== 'group') return (value) => textElement(name, valueText(column, value), indent);
  const serialize = membersSerializer(column.entries ?? {}, `${indent}  `);
  return (row) => `${indent}<${name}>\n${serialize(row)}${indent}</${name}>\n`;
}

function textElement(name: string, text: string, indent: string): string {
  if (text === '') return `${indent}<${name}/>\n`;
  const isSpelt = hasControls(text);
  const marks = (needsMarking(text) ? ' xml:space="preserve"' : '') + (isSpelt ? ' _escaped="true"' : '');
  return `${indent}<${name}${marks}>${escapeXml(isSpelt ? spellControls(text) : text)}</${name}>\n`;
}
