import { oneType, type RowTypes } from '../../table/model/columns.js';
import type { SinkTarget } from '../../common/io/sink.js';
import { writeEmptyWorkbook } from '../../table/model/write.js';

import type { Format } from '../model/format.js';
import type { Mapping } from '../../engine/mapping/mapping.js';
import { buildRowTypes } from '../tabular/row-types.js';

/** Writes an empty workbook: one sheet for a format, or one for each input of a mapping. */
export function writeTemplate(subject: Format | Mapping, destination: SinkTarget): void {
  const sheets = new Map('records' in subject ? [sheetOf(subject, subject.id)] : sheetsOf(subject));

  writeEmptyWorkbook(destination, sheets);
}

function sheetOf(format: Format, name: string): [string, RowTypes] {
  return [format.sheet ?? name, buildRowTypes(format)];
}

function sheetsOf({ inputs }: Mapping): [string, RowTypes][] {
  return Object.entries(inputs).map(([name, input]) =>
    'columns' in input ? [input.sheet ?? name, oneType(input.columns)] : sheetOf(input.format, name),
  );
}
