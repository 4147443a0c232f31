import type { RecordCursor } from '../../record/file/file.js';
import type { Format, RecordType, Selector } from '../model/format.js';
import { requireField, unitsOf } from './field-access.js';

type Test = (cursor: RecordCursor) => boolean;

/** Gives the function that tells the type of each record of one file. */
export function createIdentifier(format: Format): (cursor: RecordCursor) => RecordType | undefined {
  if (format.identify) {
    const nameOf = format.identify();
    const byName = new Map(format.records.map((type) => [type.name, type]));
    return (cursor) => byName.get(nameOf(cursor) ?? '');
  }
  const selected = format.records.flatMap((type) =>
    type.when ? [{ type, fits: testFor(type, type.when) }] : [],
  );
  const unselected = format.records.filter((type) => !type.when);
  const otherwise = unselected.find((type) => type.role === 'detail') ?? unselected[0];
  return (cursor) => {
    for (const { type, fits } of selected) if (fits(cursor)) return type;
    return otherwise;
  };
}

function testFor(type: RecordType, when: Selector): Test {
  if ('length' in when) return (cursor) => cursor.length === when.length;
  if ('position' in when)
    return (cursor) => (when.position === 'first' ? cursor.number === 1 : cursor.isLast());
  const { kind, start, length } = requireField(type, when.field);
  if (kind === 'number') {
    const numbers = new Set(when.oneOf.map(unitsOf));
    return (cursor) => numbers.has(cursor.view(type)[when.field] as bigint);
  }
  const texts = new Set(
    when.oneOf.map((code) => (kind === 'text' ? code.padEnd(length) : code.padStart(length, '0'))),
  );
  const isStoredAsText = [undefined, 'display'].includes(requireField(type, when.field).item.usage);
  return isStoredAsText
    ? (cursor) => texts.has(cursor.text(start, length))
    : (cursor) => texts.has(cursor.view(type)[when.field] as string);
}

/** Says how the types are told apart, for a record that is of none. */
export function describeSelectors(format: Format): string {
  const codes = new Map<string, string[]>();
  for (const type of format.records) {
    if (!type.when || !('field' in type.when)) continue;
    const { start, length } = requireField(type, type.when.field);
    const place = length === 1 ? `column ${start}` : `columns ${start}-${start + length - 1}`;
    codes.set(place, [...(codes.get(place) ?? []), ...type.when.oneOf]);
  }
  const expected = [...codes].map(([place, values]) => `${values.join(', ')} in ${place}`).join(', or ');
  return `is of none of the record types of ${format.id}${expected && `: expected ${expected}`}`;
}
