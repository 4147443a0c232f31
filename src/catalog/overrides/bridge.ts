import { dateRuleOf, type Value, type Values } from '../../record/layout/layout.js';
import { LayoutError } from '../../common/errors/errors.js';
import { isField, namedMembers, namesIn, type Slot } from '../../record/layout/structure.js';
import { convertDate, isNoDate, noDate } from '../../common/values/dates.js';
import { fixedValue } from '../../format/model/field-facts.js';
import { areAlike, widthOf } from './misfit.js';
import { type FieldPair, type Leaf, nameOf, type RecordPair, type Scope } from './pairing.js';

/** Carries the values of a record between the site's layout and the built-in one's terms. */

/** Whether a field of ours may have no place in the site's layout. If not, touching it ends the run. */
export type MayLack = (field: Leaf) => boolean;

type Convert = (value: Value | undefined) => Value | undefined;
type Reader = (values: Values) => Value | undefined;
type Draft = Record<string, Value | undefined>;

/** Shows the site's values as ours. A field is decoded only when it is asked for. */
export function inward(pair: RecordPair, mayLack: MayLack): (theirs: Values) => Values {
  const readerOf = ({ ours, theirs, entries }: FieldPair): Reader => {
    const fixed = fixedValue(pair.ours, ours.slot.item);
    if (fixed !== undefined && (!theirs || fixedValue(pair.theirs, theirs.slot.item) !== undefined))
      return () => asValueOf(ours.slot, fixed);
    if (!theirs || !areAlike(ours.slot, theirs.slot))
      return () => (mayLack(ours) ? blankOf(ours.slot) : refuse(pair, ours, 'read'));
    const ofEntry = entries && viewOf(entries, entries.root);
    const convert = forEachEntry(ours.slot, ofEntry ? asEntry(ofEntry) : converter(theirs.slot, ours.slot));
    const find = finderOf(theirs);
    return (values) => {
      const value = find(values);
      return value === undefined ? blankOf(ours.slot) : convert(value);
    };
  };

  const viewOf = (scope: Scope, group: Slot, own: [string, Reader][] = []): ((values: Values) => Values) => {
    const readers = new Map(own);
    for (const [name, slot] of namesIn(group)) {
      const field = scope.pairs.find(({ ours }) => ours.slot === slot);
      readers.set(name, field ? readerOf(field) : viewOf(scope, slot));
    }
    const listed = [...own.map(([name]) => name), ...namedMembers(group).map(({ item }) => item.name)];
    return lazyView(readers, listed);
  };

  // The site's own fields can be named too, so that a mapping that copies whole records keeps them.
  const added = pair.scope.added.map((leaf): [string, Reader] => [nameOf(leaf), finderOf(leaf)]);
  return viewOf(pair.scope, pair.scope.root, [['_record', () => pair.ours.name], ...added]);
}

/** Gives our values the site's names, groups and date forms. */
export function outward(pair: RecordPair, mayLack: MayLack): (ours: Values) => Values {
  const moverOf = ({ ours, theirs, entries }: FieldPair, root: Slot): ((from: Values, to: Draft) => void) => {
    const find = finderOf(ours, root);
    const fixed = fixedValue(pair.ours, ours.slot.item);
    if (!theirs || !areAlike(ours.slot, theirs.slot))
      return (from) => {
        if (fixed === undefined && !mayLack(ours) && hasContent(find(from))) refuse(pair, ours, 'written');
      };
    if (fixedValue(pair.theirs, theirs.slot.item) !== undefined && fixed !== undefined)
      return () => undefined;
    const convert = forEachEntry(
      ours.slot,
      entries ? asEntry(mover(entries)) : converter(ours.slot, theirs.slot),
    );
    if (fixed !== undefined) return (from, to) => put(to, theirs, find(from) ?? asValueOf(ours.slot, fixed));
    return (from, to) => put(to, theirs, convert(find(from)));
  };

  const mover = ({ root, pairs, added }: Scope): ((values: Values) => Values) => {
    const movers = pairs.map((field) => moverOf(field, root));
    const ourNames = namesIn(root);
    const passing = added.filter((leaf) => !ourNames.has(nameOf(leaf)));
    return (from) => {
      const to: Draft = {};
      for (const move of movers) move(from, to);
      for (const leaf of passing) put(to, leaf, from[nameOf(leaf)]);
      return to;
    };
  };
  return mover(pair.scope);
}

function refuse({ theirs }: RecordPair, field: Leaf, how: string): never {
  throw new LayoutError(
    `${nameOf(field)} is ${how} by the mapping, and the site's record ${theirs.name} has no such field of its kind`,
  );
}

function lazyView(
  readers: ReadonlyMap<string | symbol, Reader>,
  listed: readonly string[],
): (values: Values) => Values {
  const keys = [...new Set(listed)];
  const handler: ProxyHandler<{ values: Values }> = {
    get: ({ values }, name) => readers.get(name)?.(values),
    has: (_, name) => readers.has(name),
    ownKeys: () => keys,
    getOwnPropertyDescriptor: ({ values }, name) =>
      readers.has(name)
        ? { get: () => readers.get(name)?.(values), enumerable: true, configurable: true }
        : undefined,
  };
  return (values) => new Proxy({ values }, handler) as unknown as Values;
}

/** Finds a value within its groups or, given their `root`, as the codec does: a name given flat comes first. */
function finderOf({ slot, groups }: Leaf, root?: Slot): Reader {
  const { name } = slot.item;
  const isNamed = [root, ...groups].map((group, depth) =>
    depth === groups.length
      ? true
      : root !== undefined && group !== undefined && namesIn(group).get(name) === slot,
  );
  return (values) => {
    let scope = values;
    for (let depth = 0; depth <= groups.length; depth++) {
      const value = isNamed[depth] ? scope[name] : undefined;
      if (value !== undefined) return value;
      const group = groups[depth];
      if (group) scope = (scope[group.item.name] as Values | undefined) ?? scope;
    }
    return undefined;
  };
}

export function put(values: Draft, { slot, groups }: Leaf, value: Value | undefined): void {
  if (value === undefined) return;
  const scope = groups.reduce((outer, { item }) => (outer[item.name] ??= {}) as Draft, values);
  scope[slot.item.name] = value;
}

function forEachEntry({ item }: Slot, convert: Convert): Convert {
  if (!item.occurs) return convert;
  return (entries) => (Array.isArray(entries) ? (entries.map(convert) as Value[]) : entries);
}

function asEntry(convert: (values: Values) => Values): Convert {
  return (entry) => entry && convert(entry as Values);
}

function converter(from: Slot, to: Slot): Convert {
  const [source, target] = [dateRuleOf(from.item), dateRuleOf(to.item)];
  if (source && target && (source.date !== target.date || source.orZeros !== target.orZeros)) {
    return (value) => {
      if (typeof value !== 'string' || value === '') return value;
      if (isNoDate(value)) return noDate(target.date, target.orZeros);
      // What is no date must not pass for one in the other form.
      return convertDate(value, source.date, target.date) ?? '?'.repeat(target.date.length);
    };
  }
  const width = widthOf(to);
  if (to.storage?.kind !== 'identifier' || width === widthOf(from)) return (value) => value;
  // Identifiers are compared as text, so the same one must have the same zeros in every file.
  return (value) =>
    typeof value === 'string' && /^\d+$/.test(value) ? value.replace(/^0+/, '').padStart(width, '0') : value;
}

function asValueOf({ storage }: Slot, code: string): Value {
  return storage?.kind === 'number' ? BigInt(code) : code;
}

function blankOf(slot: Slot): Value {
  if (slot.item.occurs || !isField(slot)) return [];
  return slot.storage.kind === 'text' || slot.storage.kind === 'identifier' ? '' : null;
}

function hasContent(value: Value | undefined): boolean {
  if (value === undefined || value === null || value === '') return false;
  return typeof value !== 'object' || Object.values(value).some(hasContent);
}
