import { oneType, type RowTypes } from '../table/model/columns.js';
import type { SinkTarget } from '../common/io/sink.js';
import { writeEmptyWorkbook } from '../table/model/write.js';
import type { Format } from '../format/model/format.js';
import type { Mapping } from '../engine/mapping/mapping.js';
import { buildRowTypes } from '../format/tabular/row-types.js';

/** Writes an empty workbook: one sheet for a format, or one for each input of a mapping. */
export function writeTemplate(subject: Format | Mapping, destination: SinkTarget): void {
  const sheets = new Map('records' in subject ? [formatSheet(subject, subject.id)] : inputSheets(subject));
  writeEmptyWorkbook(destination, sheets);
}

function formatSheet(format: Format, name: string): [string, RowTypes] {
  return [format.sheet ?? name, buildRowTypes(format)];
}

function inputSheets({ inputs }: Mapping): [string, RowTypes][] {
  return Object.entries(inputs).map(([name, input]) =>
    'columns' in input ? [input.sheet ?? name, oneType(input.columns)] : formatSheet(input.format, name),
  );
}
