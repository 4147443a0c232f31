import { isField, namedMembers, type Slot, compileStructure } from '../../record/layout/structure.js';
import { readText } from '../../table/cells/values.js';
import type { Column, Columns, RowTypes } from '../../table/model/columns.js';
import type { Format, RecordType } from '../model/format.js';
import type { RecordLayout } from '../../record/layout/layout.js';
import { toMinorUnits } from '../validate/field-access.js';
import { isDetail } from '../validate/totals.js';
import { fieldColumn } from './field-column.js';

/** The column for a record's unmapped bytes: those that its values do not reproduce, such as data in FILLER. */
export const BYTES_COLUMN = '_bytes';

/** The columns of each record type of a format. */
export function buildRowTypes(format: Format, { withBytes = false } = {}): RowTypes {
  const bytes: Columns = withBytes
    ? { [BYTES_COLUMN]: { kind: 'text', optional: true, read: readText } }
    : {};
  const details = format.records.filter((type) => isDetail(type) && !type.ignored);
  const [usual, rival] = format.records.length === 1 ? format.records : details;
  return {
    columns: new Map(format.records.map((type) => [type.name, { ...buildColumns(format, type), ...bytes }])),
    usual: rival ? undefined : usual?.name,
  };
}

function buildColumns(format: Format, type: RecordType): Columns {
  const { root, counters, fields } = compileStructure(type);
  const totals = new Set(
    format.controls?.filter(({ record }) => record === type.name).map(({ field }) => field),
  );
  const selector = type.when && 'field' in type.when ? type.when : undefined;
  const selecting = fields.find(({ item, arrays }) => item.name === selector?.field && arrays.length === 0);

  /** A column is optional if the writer can fill its field, or if a redefinition may give the same bytes. */
  const isOptional = (slot: Slot): boolean =>
    slot.isRedefinition ||
    slot.item.initial !== undefined ||
    slot.counter !== undefined ||
    counters.has(slot) ||
    totals.has(slot.item.name) ||
    slot === selecting;

  const buildColumn = (slot: Slot): Column => {
    const { item } = slot;
    const entry: Column = isField(slot)
      ? fieldColumn(slot, slot === selecting ? selector?.oneOf : undefined)
      : { kind: 'group', entries: buildMembers(slot) };
    const common = { headings: item.headings, optional: isOptional(slot) };
    if (!item.occurs) return { ...entry, ...common };
    return {
      kind: 'list',
      max: item.occurs.max,
      ...common,
      ...(isField(slot) ? { each: entry } : { entries: entry.entries }),
    };
  };

  const buildMembers = (group: Slot): Columns =>
    Object.fromEntries(namedMembers(group).map((slot) => [slot.item.name, buildColumn(slot)]));

  return buildMembers(root);
}

type Group = Record<string, unknown>;

/**
 * Creates the function that pads each DEPENDING ON array of a row to its count, because empty cells cannot show
 * whether a blank entry is there.
 * Gives `undefined` for a layout without such an array.
 */
export function createArrayFiller(layout: RecordLayout): ((values: Group) => void) | undefined {
  const { root, counters } = compileStructure(layout);
  if (counters.size === 0) return undefined;
  const counts = new Map<Slot | undefined, number>();

  const fill = (group: Slot, values: Group): void => {
    for (const slot of namedMembers(group)) {
      const value = values[slot.item.name];
      if (counters.has(slot))
        counts.set(slot, Number(toMinorUnits(value as bigint | string | undefined) ?? 0));
      if (Array.isArray(value)) {
        const count = Math.min(counts.get(slot.counter) ?? 0, slot.item.occurs?.max ?? 0);
        while (value.length < count) value.push(isField(slot) ? null : {});
      }
      if (!isField(slot)) for (const entry of [value ?? []].flat()) fill(slot, entry as Group);
    }
  };
  return (values) => fill(root, values);
}
