import type { PhysicalFormat } from '../../record/file/file.js';
import { inspectRecord } from '../../record/file/inspect.js';
import type { PlacedField, RecordLayout } from '../../record/layout/layout.js';
import { isFiller } from '../../record/layout/structure.js';
import type { RecordField, ShownRecord } from '../../console/shapes/records.js';
import { cellsOf } from './cells.js';
import { subscriptedName, describePicture, valueText } from './fields.js';
import { maskFor, NO_MASK } from './mask.js';
import type { RecordPlace } from './places.js';

/** Only gets at the bytes of a record that has no layout. */
const ANY_RECORD: RecordLayout = { name: 'record', items: [{ name: 'FILLER', picture: 'X' }] };

export interface Showing {
  readonly number: number;
  /** How many columns, and the fields that begin in them. */
  readonly columns: number;
  readonly revealed: boolean;
}

/** What is masked is left out here, in the thread that read it, so that no later mistake can show it. */
export function showRecord(
  path: string,
  form: PhysicalFormat,
  place: RecordPlace,
  showing: Showing,
): ShownRecord {
  const { type, offset, length } = place;
  const read = inspectRecord(path, place, type ?? ANY_RECORD, form);
  const { fields, problems } = type ? read : { fields: [], problems: [] };
  const mask = showing.revealed ? NO_MASK : maskFor(type, { length, fields, problems });
  const describe = (field: PlacedField): RecordField => {
    const { start, length: width } = field;
    const masked = Array.from({ length: width }, (_, index) => start - 1 + index).some(
      (column) => !mask.shows(column),
    );
    const value = masked || isFiller(field.item) ? null : valueText(read.values, field);
    return {
      name: subscriptedName(field),
      start,
      length: width,
      picture: describePicture(field),
      masked,
      value,
    };
  };
  return {
    number: showing.number,
    type: type?.name ?? null,
    offset,
    length,
    cells: cellsOf(read.bytes, form.encoding, showing.columns).map((cell, column) =>
      mask.shows(column) ? cell : null,
    ),
    fields: fields.filter(({ start }) => start <= showing.columns).map(describe),
    problems: [...problems],
    masking: mask.masking,
  };
}
