import { LayoutError } from '../../common/errors/errors.js';
import { type Item, type RecordLayout, LIMITS } from './layout.js';
import { isComputational, resolveStorage, type Storage } from './storage.js';

/** An item with its position. Offsets count from 0, in the first entry of each array, with every array at full size. */
export interface Slot {
  readonly item: Item;
  readonly offset: number;
  /** For an array, the size of one entry. */
  readonly size: number;
  /** Set for a field. */
  readonly storage?: Storage;
  /** A group's members. The members of one area share their bytes, by REDEFINES. */
  readonly areas: readonly Area[];
  /** The arrays that it lies in, outermost first, itself included. */
  readonly arrays: readonly Slot[];
  /** The named groups around the item, outermost first, up to its record or array entry. */
  readonly groups: readonly Slot[];
  /** The field that DEPENDING ON names. */
  readonly counter?: FieldSlot;
  /** It lies in a redefinition, so its bytes need not be valid. */
  readonly isRedefinition: boolean;
}

export type FieldSlot = Slot & { readonly storage: Storage };
/** An item and those that redefine it. */
export type Area = readonly [original: Slot, ...redefinitions: Slot[]];

export interface Structure {
  readonly root: Slot;
  /** In order of declaration, and once each however often an array repeats them. */
  readonly fields: readonly FieldSlot[];
  readonly counters: ReadonlySet<Slot>;
  /** Some field is packed, binary or floating. */
  readonly computational: boolean;
}

type Draft = { -readonly [K in keyof Slot]: Slot[K] };

const structures = new WeakMap<RecordLayout, Structure>();

export function compileStructure(layout: RecordLayout): Structure {
  let structure = structures.get(layout);
  if (!structure) structures.set(layout, (structure = new Placer(layout).structure()));
  return structure;
}

export function isField(slot: Slot): slot is FieldSlot {
  return slot.storage !== undefined;
}

export function isFiller(item: Item): boolean {
  return item.name.toUpperCase() === 'FILLER';
}

/** The size of a slot, with all its entries if it is an array. */
export function fullSize(slot: Slot): number {
  return slot.size * (slot.item.occurs?.max ?? 1);
}

/** The members that have values. Those of an unnamed group count as members of the group around it. */
export function namedMembers(group: Slot): Slot[] {
  return group.areas.flat().flatMap((slot) => {
    if (!isFiller(slot.item)) return [slot];
    const members = namedMembers(slot);
    return slot.item.occurs && members.length > 0 ? [slot] : members;
  });
}

/** The fields and arrays of a record or array entry, in order and from every depth of its groups. */
export function leafSlots(group: Slot): Slot[] {
  return namedMembers(group).flatMap((slot) =>
    isField(slot) || slot.item.occurs ? [slot] : leafSlots(slot),
  );
}

/** Whether a value holds anything. Blank text does not, nor does a group or array of blank values. */
export function hasContent(value: unknown): boolean {
  if (value === undefined || value === null || value === '') return false;
  return typeof value !== 'object' || Object.values(value).some(hasContent);
}

/** What can be named in a group: its members, and theirs where the name is unique and no array intervenes. */
export function namesIn(group: Slot): Map<string, Slot> {
  const below = (slot: Slot): Slot[] =>
    slot.item.occurs ? [] : namedMembers(slot).flatMap((member) => [member, ...below(member)]);
  const members = namedMembers(group);
  const deeper = new Map<string, Slot | undefined>();
  for (const slot of members.flatMap(below))
    deeper.set(slot.item.name, deeper.has(slot.item.name) ? undefined : slot);
  const names = new Map(members.map((slot) => [slot.item.name, slot]));
  for (const [name, slot] of deeper) if (slot && !names.has(name)) names.set(name, slot);
  return names;
}

/** Returns the index in each of a slot's arrays, given that they move it by `shift` from its offset. */
export function entryIndexes(slot: Slot, shift: number): number[] {
  return slot.arrays.map(({ size }) => {
    const index = Math.floor(shift / size);
    shift -= index * size;
    return index;
  });
}

/** The offset of an array's counter, given that the indexes of outer arrays move the array by `shift`. */
export function counterOffset(counter: Slot, shift: number): number {
  if (counter.arrays.length === 0) return counter.offset;
  const indexes = entryIndexes(counter, shift);
  return counter.arrays.reduce(
    (offset, { size }, depth) => offset + size * (indexes[depth] ?? 0),
    counter.offset,
  );
}

class Placer {
  private readonly fields: FieldSlot[] = [];
  private readonly groupsAround = new Map<Slot, readonly Slot[]>();
  private readonly counters = new Set<Slot>();
  private expandedFields = 0;

  constructor(private readonly layout: RecordLayout) {}

  structure(): Structure {
    const root = this.place({ name: this.layout.name, items: this.layout.items }, 0, [], false);
    const { fields, counters } = this;
    return { root, fields, counters, computational: fields.some(({ storage }) => isComputational(storage)) };
  }

  private place(item: Item, offset: number, groups: readonly Slot[], redefining: boolean): Slot {
    const parent = groups.at(-1);
    const outer = parent?.arrays ?? [];
    const isRedefinition = redefining || (parent?.isRedefinition ?? false);
    const slot: Draft = {
      item,
      offset,
      size: 0,
      areas: [],
      arrays: outer,
      groups: namedGroups(groups),
      isRedefinition,
    };
    this.groupsAround.set(slot, groups);
    if (groups.length > LIMITS.nesting)
      this.refuse(item, `groups nest deeper than the limit of ${LIMITS.nesting}`);
    if (this.groupsAround.size > LIMITS.items)
      this.refuse(item, `the layout has more items than the limit of ${LIMITS.items}`);
    if (item.occurs) this.makeArray(slot, item.occurs);
    if (item.items) this.placeMembers(slot, item.items, [...groups, slot]);
    else this.placeField(slot);
    if (slot.offset + fullSize(slot) > LIMITS.recordLength)
      this.refuse(item, `the record would be longer than the limit of ${LIMITS.recordLength} bytes`);
    return slot;
  }

  private placeField(slot: Draft): void {
    try {
      slot.storage = resolveStorage(slot.item);
    } catch (error) {
      if (error instanceof LayoutError) this.refuse(slot.item, error.message);
      throw error;
    }
    if (!slot.item.redefines) slot.offset = roundUp(slot.offset, slot.storage.alignment);
    slot.size = slot.storage.length;
    this.fields.push(slot as FieldSlot);
    this.expandedFields += slot.arrays.reduce((count, { item }) => count * (item.occurs?.max ?? 1), 1);
    if (this.expandedFields > LIMITS.fields)
      this.refuse(slot.item, `OCCURS gives the record more fields than the limit of ${LIMITS.fields}`);
  }

  private placeMembers(group: Draft, items: readonly Item[], groups: readonly Slot[]): void {
    if (group.item.picture) this.refuse(group.item, 'it has both a picture and items under it');
    if (items.length === 0) this.refuse(group.item, 'it has no fields');
    const firstField = this.fields.length;
    const areas: [Slot, ...Slot[]][] = [];
    let end = group.offset;
    for (const item of items) {
      const area = item.redefines === undefined ? undefined : this.areaRedefined(item, areas.at(-1));
      const slot = this.place(item, area?.[0].offset ?? end, groups, area !== undefined);
      if (area) area.push(slot);
      else areas.push([slot]);
      end = Math.max(end, slot.offset + fullSize(slot));
    }
    group.areas = areas;
    // Slack bytes after each entry keep the next entry's SYNC fields aligned.
    const alignments = group.item.occurs
      ? this.fields.slice(firstField).map(({ storage }) => storage.alignment)
      : [];
    group.size = roundUp(end - group.offset, Math.max(1, ...alignments));
    this.refuseRepeatedNames(group);
  }

  private areaRedefined<A extends Area>(item: Item, last: A | undefined): A {
    if (last?.some((slot) => sameName(slot.item.name, item.redefines ?? ''))) return last;
    return this.refuse(item, `it redefines ${item.redefines}, which is not the item before it at its level`);
  }

  private refuseRepeatedNames(group: Slot): void {
    const seen = new Set<string>();
    for (const { item } of namedMembers(group)) {
      if (seen.has(item.name)) this.refuse(item, `${group.item.name} has two members of this name`);
      seen.add(item.name);
    }
  }

  private makeArray(array: Draft, { min, max, dependingOn }: NonNullable<Item['occurs']>): void {
    if (!Number.isInteger(min) || !Number.isInteger(max) || min < 0 || max < Math.max(min, 1))
      this.refuse(array.item, `it cannot occur from ${min} to ${max} times`);
    array.arrays = [...array.arrays, array];
    if (dependingOn === undefined) return;
    array.counter = this.counterNamed(array, dependingOn);
    this.counters.add(array.counter);
  }

  /** The name may be qualified, as in `COUNT OF HEADER`. Of several that fit, the one in the closest group is meant. */
  private counterNamed(array: Slot, reference: string): FieldSlot {
    const [name = '', ...qualifiers] = reference.split(/\s+(?:OF|IN)\s+/i);
    const ancestors = (slot: Slot): readonly Slot[] => this.groupsAround.get(slot) ?? [];
    const closeness = (slot: Slot): number =>
      ancestors(slot).filter((group) => ancestors(array).includes(group)).length;
    const [counter, rival] = this.fields
      .filter(({ item }) => sameName(item.name, name))
      .filter((field) =>
        qualifiers.every((word) => ancestors(field).some(({ item }) => sameName(item.name, word))),
      )
      .sort((a, b) => closeness(b) - closeness(a));
    const refuse = (reason: string): never =>
      this.refuse(array.item, `it depends on ${reference}, ${reason}`);
    if (!counter) return refuse('which is not a field before it in the record');
    if (rival && closeness(rival) === closeness(counter))
      refuse('which names several fields; qualify it with OF');
    if (counter.storage.picture.digits === 0 || counter.storage.picture.scale > 0)
      refuse('which is not a whole number');
    if (!counter.arrays.every((outer) => array.arrays.includes(outer))) refuse('which lies in another array');
    return counter;
  }

  private refuse(item: Item, reason: string): never {
    throw new ItemError(item, reason, this.layout.name);
  }
}

/** Picks `Slot.groups` out of all the slots around an item, of which the first is the record. */
function namedGroups(ancestors: readonly Slot[]): Slot[] {
  const entry = ancestors.findLastIndex(({ item }, depth) => depth === 0 || item.occurs);
  return ancestors.slice(entry + 1).filter(({ item }) => !isFiller(item));
}

export function sameName(a: string, b: string): boolean {
  return a.toUpperCase() === b.toUpperCase();
}

function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

/** A `LayoutError` about one item, so that a parser can say where that item was declared. */
export class ItemError extends LayoutError {
  constructor(
    readonly item: Item,
    readonly reason: string,
    layoutName: string,
  ) {
    super(`${layoutName}, ${item.name}: ${reason}`);
  }
}
