import { LayoutError } from '../../common/errors/errors.js';
import { convertDate, isNoDate, noDate } from '../../common/values/dates.js';
import { findDateRule, type Value, type Values } from '../../record/layout/layout.js';
import { hasContent, isField, namedMembers, namesIn, type Slot } from '../../record/layout/structure.js';
import { fixedValue } from '../model/field-facts.js';
import { areCompatible, type FieldPair, fieldWidth, type RecordPair, type Scope } from './pairing.js';

// Mappings and rules are written for a built-in layout. These adapters translate a record's values between it and a
// custom one. What to do for each pair of fields is decided once, when the adapter is made.

export type Adapter = (values: Values) => Values;
export type Draft = Record<string, Value | undefined>;

/** Whether the custom layout may do without a built-in field. If not, reading or writing that field ends the run. */
export type MayLack = (field: Slot) => boolean;

type Convert = (value: Value | undefined) => Value | undefined;
type Getter = (values: Values) => Value | undefined;

/** Shows a custom record's values under the built-in names, groups and date patterns. */
export function toBuiltIn(record: RecordPair, mayLack: MayLack): Adapter {
  const { scope, builtIn } = record;
  const extras = new Map<string, Getter>([['_record', () => builtIn.name]]);
  // Added fields come along, so that a mapping that copies whole records keeps them.
  for (const field of scope.added) extras.set(field.item.name, (values) => getValue(values, field));
  return createView(scope.root, planReads(record, scope, mayLack), extras);
}

/** For each built-in field of a scope, the function that gets its value from the custom values. */
function planReads(record: RecordPair, scope: Scope, mayLack: MayLack): Map<Slot, Getter> {
  const plan = new Map<Slot, Getter>();
  for (const pair of scope.pairs) {
    const { builtIn, entries } = pair;
    const adaptEntry = entries && createView(entries.root, planReads(record, entries, mayLack));
    plan.set(builtIn, planRead(record, pair, mayLack(builtIn), adaptEntry));
  }
  return plan;
}

function planRead(record: RecordPair, pair: FieldPair, mayLack: boolean, adaptEntry?: Adapter): Getter {
  const { builtIn, custom } = pair;
  const constant = findConstant(record, builtIn);
  if (constant !== undefined && (!custom || fixedValue(record.custom, custom.item) !== undefined))
    return () => constant;
  if (!custom || !areCompatible(builtIn, custom))
    return () => (mayLack ? blankValue(builtIn) : throwMissing(record, builtIn, 'read'));
  const convert = createConverter(custom, builtIn, adaptEntry);
  return (values) => {
    const value = getValue(values, custom);
    return value === undefined ? blankValue(builtIn) : convert(value);
  };
}

/**
 * Shows a built-in record or group as a lazy record, as the decoder does. Copying every field instead would double the
 * time of a mapping, and would hide from the writer which fields a rule has read.
 */
function createView(
  group: Slot,
  plan: ReadonlyMap<Slot, Getter>,
  extras = new Map<string, Getter>(),
): Adapter {
  const getters = new Map<string | symbol, Getter>(extras);
  for (const [name, slot] of namesIn(group)) getters.set(name, plan.get(slot) ?? createView(slot, plan));
  // A field of a subgroup can be read by its name alone, but is listed only in its subgroup.
  const keys = [...new Set([...extras.keys(), ...namedMembers(group).map(({ item }) => item.name)])];
  const handler: ProxyHandler<{ custom: Values }> = {
    get: ({ custom }, name) => getters.get(name)?.(custom),
    has: (_, name) => getters.has(name),
    ownKeys: () => keys,
    getOwnPropertyDescriptor({ custom }, name) {
      const get = getters.get(name);
      return get && { get: () => get(custom), enumerable: true, configurable: true };
    },
  };
  return (custom) => new Proxy({ custom }, handler) as unknown as Values;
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
  const source = findDateRule(from.item);
  const target = findDateRule(to.item);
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
