import type { RecordBatch } from '../../record/codec/batch.js';
import { LayoutError } from '../../common/errors/errors.js';
import type { PlacedField, RecordLayout, Value, Values } from '../../record/layout/layout.js';
import { placeFields } from '../../record/layout/placement.js';

const indexes = new WeakMap<RecordLayout, Map<string, PlacedField>>();

/** The first field of each name that is not in a table. */
function fieldsByName(layout: RecordLayout): Map<string, PlacedField> {
  let index = indexes.get(layout);
  if (!index) {
    const outsideTables = placeFields(layout).filter(({ path }) =>
      path.every((step) => typeof step === 'string'),
    );
    index = new Map(outsideTables.reverse().map((field) => [field.item.name, field]));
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

export function columnsOf({ start, length }: PlacedField): [first: number, last: number] {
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

export interface Summand {
  readonly scale: number;
  /** A field that is blank or cannot be read adds nothing. */
  of(values: Values): bigint;
  ofRun(run: RecordBatch): bigint;
}

/** The amount that a record holds under a name: the sum of its entries, if the field is in a table. */
export function summandOf(layout: RecordLayout, name: string): Summand | undefined {
  const single = findField(layout, name);
  const fields = single ? [single] : placeFields(layout).filter(({ item }) => item.name === name);
  const [first] = fields;
  if (!first) return undefined;
  const of = (values: Values): bigint =>
    single
      ? (unitsOf(givenValue(values, single)) ?? 0n)
      : fields.reduce((sum, field) => sum + (unitsOf(givenValue(values, field)) ?? 0n), 0n);
  return { scale: first.scale, of, ofRun: (run) => sumOfRun(run, single && run.numbers(single), of) };
}

/** Whole numbers add up exactly while their sum is a safe integer. Any other record is added as a bigint. */
function sumOfRun(run: RecordBatch, numbers: Float64Array | undefined, of: Summand['of']): bigint {
  let quick = 0;
  let rest = 0n;
  for (let index = 0; index < run.count; index++) {
    const sum = quick + (numbers?.[index] ?? NaN);
    if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) quick = sum;
    else rest += of(run.view(index));
  }
  return rest + BigInt(quick);
}

/** Values that are about to be written, as they will read back: every field by its name, and none missing. */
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

/** Values with some fields replaced. The original may be a view, whose fields cannot be copied by spreading. */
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

/** The whole number in a field that holds a count or an amount, be it declared as a number or as text. */
export function unitsOf(value: Value | undefined): bigint | undefined {
  if (typeof value === 'bigint') return value;
  return typeof value === 'string' && /^ *\d+$/.test(value) ? BigInt(value) : undefined;
}
