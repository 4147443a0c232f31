import { LayoutError } from '../../common/errors/errors.js';
import { convertDate, isNoDate, noDate } from '../../common/values/dates.js';
import { dateRuleOf, type Value, type Values } from '../../record/layout/layout.js';
import { hasContent, isField, namedMembers, namesIn, type Slot } from '../../record/layout/structure.js';
import { fixedValue } from '../model/field-facts.js';
import { areCompatible, type FieldPair, fieldWidth, type RecordPair, type Scope } from './pairing.js';

// Mappings and rules are written for a built-in layout. These adapters copy a record's values between it and a custom
// one. How each pair of fields is copied is decided once, and a record then takes one pass over that list.

export type Adapter = (values: Values) => Values;
export type Draft = Record<string, Value | undefined>;

/** Whether the custom layout may do without a built-in field. If not, reading or writing that field ends the run. */
export type MayLack = (field: Slot) => boolean;

type Convert = (value: Value | undefined) => Value | undefined;
type Getter = (values: Values) => Value | undefined;

/** One member of the built-in values: either copied from the custom record, or a property that throws when read. */
type Member = { readonly get: Getter } | { readonly missing: PropertyDescriptor };

/** Gives a custom record's values the built-in names, groups and date patterns. */
export function toBuiltIn(record: RecordPair, mayLack: MayLack): Adapter {
  const { scope, builtIn } = record;
  const builtInNames = namesIn(scope.root);
  const extras = new Map<string, Member>([['_record', { get: () => builtIn.name }]]);
  // Added fields come along, so that a mapping that copies whole records keeps them.
  for (const field of scope.added) {
    const { name } = field.item;
    if (!builtInNames.has(name)) extras.set(name, { get: (values) => getValue(values, field) });
  }
  return groupBuilder(scope.root, planReads(record, scope, mayLack), extras);
}

function planReads(record: RecordPair, scope: Scope, mayLack: MayLack): Map<Slot, Member> {
  const plan = new Map<Slot, Member>();
  for (const pair of scope.pairs) {
    const { builtIn, entries } = pair;
    const adaptEntry = entries && groupBuilder(entries.root, planReads(record, entries, mayLack));
    plan.set(builtIn, planRead(record, pair, mayLack(builtIn), adaptEntry));
  }
  return plan;
}

function planRead(record: RecordPair, pair: FieldPair, mayLack: boolean, adaptEntry?: Adapter): Member {
  const { builtIn, custom } = pair;
  const constant = findConstant(record, builtIn);
  if (constant !== undefined && (!custom || fixedValue(record.custom, custom.item) !== undefined))
    return { get: () => constant };
  if (!custom || !areCompatible(builtIn, custom)) {
    if (mayLack) return { get: () => blankValue(builtIn) };
    return { missing: { enumerable: true, get: () => throwMissing(record, builtIn, 'read') } };
  }
  const convert = createConverter(custom, builtIn, adaptEntry);
  return {
    get(values) {
      const value = getValue(values, custom);
      return value === undefined ? blankValue(builtIn) : convert(value);
    },
  };
}

/** Makes the values of a built-in record or group, in the shape that reading the built-in layout gives them. */
function groupBuilder(group: Slot, plan: ReadonlyMap<Slot, Member>, extras?: Map<string, Member>): Adapter {
  const members = [...(extras ?? [])];
  for (const slot of namedMembers(group))
    members.push([slot.item.name, plan.get(slot) ?? { get: groupBuilder(slot, plan) }]);
  const prototype = flatNames(group);
  return (custom) => {
    const values = Object.create(prototype) as Draft;
    for (const [name, member] of members) {
      if ('get' in member) values[name] = member.get(custom);
      else Object.defineProperty(values, name, member.missing);
    }
    return values;
  };
}

/** A prototype by which a field in a subgroup can be read by its name alone, and yet is not listed twice. */
function flatNames(group: Slot): object {
  const members = namedMembers(group);
  const prototype = {};
  for (const [name, slot] of namesIn(group)) {
    const subgroup = slot.groups.find((outer) => members.includes(outer))?.item.name;
    if (subgroup === undefined) continue;
    Object.defineProperty(prototype, name, {
      get(this: Values) {
        return (this[subgroup] as Values)[name];
      },
    });
  }
  return prototype;
}

/** Gives the values that a mapping writes the custom names, groups and date patterns. */
export function toCustom(record: RecordPair, mayLack: MayLack, scope = record.scope): Adapter {
  const steps = scope.pairs.flatMap((pair) => {
    const adaptEntry = pair.entries && toCustom(record, mayLack, pair.entries);
    const get = givenValueGetter(pair.builtIn, scope.root);
    return planWrite(record, pair, get, mayLack(pair.builtIn), adaptEntry) ?? [];
  });
  const builtInNames = namesIn(scope.root);
  for (const field of scope.added.filter(({ item }) => !builtInNames.has(item.name)))
    steps.push((from, to) => setValue(to, field, from[field.item.name]));
  return (builtIn) => {
    const custom: Draft = {};
    for (const step of steps) step(builtIn, custom);
    return custom;
  };
}

/** `undefined` if there is nothing to do for the field. */
function planWrite(
  record: RecordPair,
  { builtIn, custom }: FieldPair,
  get: Getter,
  mayLack: boolean,
  adaptEntry?: Adapter,
): ((from: Values, to: Draft) => void) | undefined {
  const constant = findConstant(record, builtIn);
  if (!custom || !areCompatible(builtIn, custom)) {
    if (constant !== undefined || mayLack) return undefined;
    return (from) => {
      if (hasContent(get(from))) throwMissing(record, builtIn, 'written');
    };
  }
  if (constant === undefined) {
    const convert = createConverter(builtIn, custom, adaptEntry);
    return (from, to) => setValue(to, custom, convert(get(from)));
  }
  // The writer fills in a custom constant by itself.
  if (fixedValue(record.custom, custom.item) !== undefined) return undefined;
  return (from, to) => setValue(to, custom, get(from) ?? constant);
}

/** Finds a value as the encoder does: one given by its name alone wins over one given inside its group. */
function givenValueGetter(field: Slot, root: Slot): Getter {
  const { name } = field.item;
  const levels = field.groups.map((group, depth) => ({
    subgroup: group.item.name,
    hasFlatName: namesIn(field.groups[depth - 1] ?? root).get(name) === field,
  }));
  return (values) => {
    let scope = values;
    for (const { subgroup, hasFlatName } of levels) {
      if (hasFlatName && scope[name] !== undefined) break;
      scope = (scope[subgroup] as Values | undefined) ?? scope;
    }
    return scope[name];
  };
}

function getValue(values: Values, { groups, item }: Slot): Value | undefined {
  let scope = values;
  for (const group of groups) scope = (scope[group.item.name] as Values | undefined) ?? scope;
  return scope[item.name];
}

export function setValue(values: Draft, { groups, item }: Slot, value: Value | undefined): void {
  if (value === undefined) return;
  let scope = values;
  for (const group of groups) scope = (scope[group.item.name] ??= {}) as Draft;
  scope[item.name] = value;
}

/** Converts a field, or each entry of an array. `adaptEntry` is given for an array of groups. */
function createConverter(from: Slot, to: Slot, adaptEntry?: Adapter): Convert {
  const convert: Convert = adaptEntry
    ? (entry) => entry && adaptEntry(entry as Values)
    : createFieldConverter(from, to);
  if (!from.item.occurs) return convert;
  return (entries) => (Array.isArray(entries) ? (entries.map(convert) as Value[]) : entries);
}

function createFieldConverter(from: Slot, to: Slot): Convert {
  const source = dateRuleOf(from.item);
  const target = dateRuleOf(to.item);
  if (source && target && (source.date !== target.date || source.orZeros !== target.orZeros)) {
    return (value) => {
      if (typeof value !== 'string' || value === '') return value;
      if (isNoDate(value)) return noDate(target.date, target.orZeros);
      // An invalid date becomes question marks, because its digits might pass for a date in the other pattern.
      return convertDate(value, source.date, target.date) ?? '?'.repeat(target.date.length);
    };
  }
  const width = fieldWidth(to);
  if (to.storage?.kind !== 'identifier' || width === fieldWidth(from)) return (value) => value;
  // Identifiers are compared as text, so one identifier must have the same leading zeros in every file.
  return (value) =>
    typeof value === 'string' && /^\d+$/.test(value) ? value.replace(/^0+/, '').padStart(width, '0') : value;
}

/** The value of a built-in field that is a constant or its record's type code. */
function findConstant(record: RecordPair, { item, storage }: Slot): Value | undefined {
  const code = fixedValue(record.builtIn, item);
  return code !== undefined && storage?.kind === 'number' ? BigInt(code) : code;
}

function blankValue(slot: Slot): Value {
  if (slot.item.occurs || !isField(slot)) return [];
  return slot.storage.kind === 'text' || slot.storage.kind === 'identifier' ? '' : null;
}

function throwMissing({ custom }: RecordPair, { item }: Slot, how: 'read' | 'written'): never {
  throw new LayoutError(
    `${item.name} is ${how} by the mapping, and the site's record ${custom.name} has no such field of its kind`,
  );
}
