import { needsMarking } from '../cells/cell.js';
import { valueText } from '../cells/values.js';
import { type Column, type Columns, type Row, type RowTypes, TYPE_COLUMN } from '../model/columns.js';
import type { RowWriter, TableWriteOptions } from '../model/table.js';
import type { TextSink } from '../../common/io/sink.js';
import { escapeXml, hasControls, spellControls } from './escape.js';

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

type Print = (value: unknown) => string;

export function xmlWriter(sink: TextSink, types: RowTypes, options: TableWriteOptions): RowWriter {
  const root = elementName(options.name ?? 'records');
  const rowName = elementName(options.rowName ?? 'record');
  const printers = new Map(
    [...types.columns].map(([type, columns]) => [type, membersPrinter(columns, '    ')]),
  );
  sink.text(`${XML_DECLARATION}<${root}>\n`);
  return {
    add(row, type) {
      const named = printers.size > 1 ? textElement(TYPE_COLUMN, type, '    ') : '';
      sink.text(`  <${rowName}>\n${named}${printers.get(type)?.(row)}  </${rowName}>\n`);
    },
    end: () => sink.text(`</${root}>\n`),
  };
}

function elementName(name: string): string {
  return name.replace(/[^\w.-]/g, '_').replace(/^(?![A-Za-z_])/, '_');
}

function membersPrinter(columns: Columns, indent: string): Print {
  const members = Object.entries(columns).map(([name, column]) => ({
    name,
    print: printer(elementName(name), column, indent),
  }));
  return (row) => {
    let text = '';
    for (const { name, print } of members) {
      const value = (row as Row | null | undefined)?.[name];
      if (value !== undefined) text += print(value);
    }
    return text;
  };
}

/** A list is its element, repeated. */
function printer(name: string, column: Column, indent: string): Print {
  if (column.kind === 'list') {
    const print = printer(name, column.each ?? { kind: 'group', entries: column.entries }, indent);
    return (list) => ((list ?? []) as unknown[]).map(print).join('');
  }
  if (column.kind !== 'group') return (value) => textElement(name, valueText(column, value), indent);
  const print = membersPrinter(column.entries ?? {}, `${indent}  `);
  return (row) => `${indent}<${name}>\n${print(row)}${indent}</${name}>\n`;
}

function textElement(name: string, text: string, indent: string): string {
  if (text === '') return `${indent}<${name}/>\n`;
  const isSpelt = hasControls(text);
  const marks = (needsMarking(text) ? ' xml:space="preserve"' : '') + (isSpelt ? ' _escaped="true"' : '');
  return `${indent}<${name}${marks}>${escapeXml(isSpelt ? spellControls(text) : text)}</${name}>\n`;
}
