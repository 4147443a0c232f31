import { isField, namedMembers, type Slot, compileStructure } from '../../record/layout/structure.js';
import { readText } from '../../table/cells/values.js';
import type { Column, Columns, RowTypes } from '../../table/model/columns.js';
import type { Format, RecordType } from '../model/format.js';
import { isDetail } from '../validate/totals.js';
import { fieldColumn } from './field-column.js';

/** Holds what a record's values leave unsaid of its bytes, such as data in FILLER. */
export const BYTES_COLUMN = '_bytes';

/** The columns of each record type of a format. */
export function buildRowTypes(format: Format, { withBytes = false } = {}): RowTypes {
  const bytes: Columns = withBytes
    ? { [BYTES_COLUMN]: { kind: 'text', optional: true, read: readText } }
    : {};
  const details = format.records.filter((type) => isDetail(type) && !type.ignored);
  const [usual, rival] = format.records.length === 1 ? format.records : details;
  return {
    columns: new Map(format.records.map((type) => [type.name, { ...columnsOf(format, type), ...bytes }])),
    usual: rival ? undefined : usual?.name,
  };
}

function columnsOf(format: Format, type: RecordType): Columns {
  const { root, counters, fields } = compileStructure(type);
  const totals = new Set(
    format.controls?.filter(({ record }) => record === type.name).map(({ field }) => field),
  );
  const selector = type.when && 'field' in type.when ? type.when : undefined;
  const selecting = fields.find(({ item, tables }) => item.name === selector?.field && tables.length === 0);

  /** The writer has a value for it, or another view may give its bytes. */
  const isOptional = (slot: Slot): boolean =>
    slot.secondary ||
    slot.item.initial !== undefined ||
    slot.counter !== undefined ||
    counters.has(slot) ||
    totals.has(slot.item.name) ||
    slot === selecting;

  const columnOf = (slot: Slot): Column => {
    const { item } = slot;
    const entry: Column = isField(slot)
      ? fieldColumn(slot, slot === selecting ? selector?.oneOf : undefined)
      : { kind: 'group', entries: membersIn(slot) };
    const common = { headings: item.headings, optional: isOptional(slot) };
    if (!item.occurs) return { ...entry, ...common };
    return {
      kind: 'list',
      max: item.occurs.max,
      ...common,
      ...(isField(slot) ? { each: entry } : { entries: entry.entries }),
    };
  };

  const membersIn = (group: Slot): Columns =>
    Object.fromEntries(namedMembers(group).map((slot) => [slot.item.name, columnOf(slot)]));

  return membersIn(root);
}
