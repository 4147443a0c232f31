import { LayoutError } from '../../common/errors/errors.js';
import type { PlacedField, RecordLayout, Value, Values } from '../../record/layout/layout.js';
import { placeFields } from '../../record/layout/placement.js';

const indexes = new WeakMap<RecordLayout, Map<string, PlacedField>>();

/** The first field of each name that is not in an array. */
function fieldsByName(layout: RecordLayout): Map<string, PlacedField> {
  let index = indexes.get(layout);
  if (!index) {
    const outsideArrays = placeFields(layout).filter(({ path }) =>
      path.every((step) => typeof step === 'string'),
    );
    index = new Map(outsideArrays.reverse().map((field) => [field.item.name, field]));
    indexes.set(layout, index);
  }
  return index;
}

export function findField(layout: RecordLayout, name: string): PlacedField | undefined {
  return fieldsByName(layout).get(name);
}

export function requireField(layout: RecordLayout, name: string): PlacedField {
  const field = findField(layout, name);
  if (!field) throw new LayoutError(`the record ${layout.name} has no field ${name}`);
  return field;
}

export function fieldColumns({ start, length }: PlacedField): [first: number, last: number] {
  return [start, start + length - 1];
}

/** A field's value, whether it is given by its own name or within its groups; `undefined` if it is not given. */
export function givenValue(values: Values, field: PlacedField): Value | undefined {
  const { path, item } = field;
  if (path.length === 1) return values[item.name];
  let scope = values;
  for (const [depth, step] of path.entries()) {
    const inner = scope[step];
    if (depth === path.length - 1) return inner;
    if (inner === undefined && typeof step === 'number') break;
    scope = (inner as Values | undefined) ?? scope;
  }
  return undefined;
}

/** Shows values that are about to be written as they will read back: every field by its name, and none missing. */
export function asReadBack(layout: RecordLayout, values: Values): Values {
  const fields = fieldsByName(layout);
  return new Proxy(values, {
    get(_, name: string) {
      const field = fields.get(name);
      if (!field) return name === '_record' ? layout.name : groupAsReadBack(layout, name, values);
      const blank = field.kind === 'text' || field.kind === 'identifier' ? '' : null;
      return givenValue(values, field) ?? field.item.initial ?? blank;
    },
  });
}

function groupAsReadBack(layout: RecordLayout, name: string, values: Values): Value | undefined {
  const group = layout.items.find((item) => item.name === name);
  if (!group?.items || group.occurs) return values[name];
  return asReadBack(group as RecordLayout, (values[name] as Values | undefined) ?? values);
}

/** A copy of the values with some fields replaced, in whichever groups those fields are. */
export function withValues(layout: RecordLayout, values: Values, replaced: Values): Values {
  const merge = (items: RecordLayout['items'], scope: Values): Values => {
    const merged: Record<string, Value | undefined> = {};
    for (const { name, items: members, occurs } of items) {
      const isPlainGroup = members && !occurs;
      if (isPlainGroup) merged[name] = merge(members, (scope[name] as Values | undefined) ?? scope);
      else merged[name] = Object.hasOwn(replaced, name) ? replaced[name] : scope[name];
    }
    return merged;
  };
  return merge(layout.items, values);
}

/** The whole number in a count or amount field, whether the field is declared as a number or as text. */
export function toMinorUnits(value: Value | undefined): bigint | undefined {
  if (typeof value === 'bigint') return value;
  return typeof value === 'string' && /^ *\d+$/.test(value) ? BigInt(value) : undefined;
}
