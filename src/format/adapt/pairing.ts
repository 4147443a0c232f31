import { plural } from '../../common/values/text.js';
import {
  compileStructure,
  type FieldSlot,
  isField,
  leafSlots,
  type Slot,
} from '../../record/layout/structure.js';
import type { RecordType } from '../model/format.js';

// Pairs the records and fields of a built-in format with those of a custom layout that is based on it or overrides it.

/** The custom name of a record, a group or a field, by its built-in name. */
type Names = Readonly<Record<string, string>>;

/** A built-in field or array, and the custom one that stands for it, if any does. */
export interface FieldPair {
  readonly builtIn: Slot;
  readonly custom?: Slot;
  /** Set for an array of groups. */
  readonly entries?: Scope;
}

/** The fields of a record, or of one entry of an array. */
export interface Scope {
  /** The built-in record or entry. */
  readonly root: Slot;
  readonly pairs: readonly FieldPair[];
  /** The custom fields that stand for no built-in one. */
  readonly added: readonly Slot[];
}

export interface RecordPair {
  readonly builtIn: RecordType;
  readonly custom: RecordType;
  readonly scope: Scope;
}

/** Pairs records by name or, failing that, by the fields that they share. */
export function pairRecords(
  builtInTypes: readonly RecordType[],
  customTypes: readonly RecordType[],
  names: Names = {},
): RecordPair[] {
  const createPair = (builtIn: RecordType, custom: RecordType): RecordPair => ({
    builtIn,
    custom,
    scope: pairFields(compileStructure(builtIn).root, compileStructure(custom).root, names),
  });
  const pairs: RecordPair[] = [];
  const isFree = (type: RecordType): boolean =>
    !pairs.some((pair) => pair.builtIn === type || pair.custom === type);

  for (const builtIn of builtInTypes) {
    const free = customTypes.filter(isFree);
    const [custom] = [
      ...findNamed(builtIn.name, names, free, ({ name }) => normalize(name)),
      // An exported copybook adds this ending to a record's name.
      ...findNamed(builtIn.name, names, free, ({ name }) => normalize(name).replace(/RECORD$/, '')),
    ];
    if (custom) pairs.push(createPair(builtIn, custom));
  }

  const candidates = builtInTypes
    .filter(isFree)
    .flatMap((builtIn) => customTypes.filter(isFree).map((custom) => createPair(builtIn, custom)));
  const isOnlyChoice = builtInTypes.length === 1 && customTypes.length === 1;
  for (const pair of candidates) {
    const rivals = candidates.filter(
      (other) => other !== pair && (other.builtIn === pair.builtIn || other.custom === pair.custom),
    );
    const isBest = likeness(pair) > 0.5 && rivals.every((rival) => likeness(rival) < likeness(pair));
    if (isBest || isOnlyChoice) pairs.push(pair);
  }
  return pairs;
}

/** The share of the smaller record's fields that the other has too. */
function likeness({ scope: { pairs, added } }: RecordPair): number {
  const shared = pairs.filter(({ custom }) => custom).length;
  return shared / Math.max(1, Math.min(pairs.length, shared + added.length));
}

/** Pairs fields by name. Where a name repeats, the name of the enclosing group decides. */
function pairFields(builtInRoot: Slot, customRoot: Slot, names: Names): Scope {
  const builtInFields = leafSlots(builtInRoot);
  const customFields = leafSlots(customRoot);
  const groupName = ({ groups }: Slot): string => groups.at(-1)?.item.name ?? '';
  const matches = builtInFields.map((field) => {
    const namesakes = findNamed(field.item.name, names, customFields, ({ item }) => normalize(item.name));
    const repeats =
      namesakes.length > 1 ||
      builtInFields.some((other) => other !== field && other.item.name === field.item.name);
    const [match, rival] = repeats
      ? findNamed(groupName(field), names, namesakes, (each) => normalize(groupName(each)))
      : namesakes;
    return rival ? undefined : match;
  });
  const pairs = builtInFields.map((builtIn, index): FieldPair => {
    const custom = matches[index];
    // A custom field that matches two built-in ones could hold only one of their values, so it pairs with neither.
    if (!custom || matches.indexOf(custom) !== matches.lastIndexOf(custom)) return { builtIn };
    const areGroups = !isField(builtIn) && !isField(custom);
    return { builtIn, custom, entries: areGroups ? pairFields(builtIn, custom, names) : undefined };
  });
  const added = customFields.filter((field) => !pairs.some(({ custom }) => custom === field));
  return { root: builtInRoot, pairs, added };
}

/** The choices that have the name given under `names` or, if none has, the built-in name. */
function findNamed<T>(name: string, names: Names, choices: readonly T[], key: (choice: T) => string): T[] {
  const called = (wanted: string): T[] => choices.filter((choice) => key(choice) === normalize(wanted));
  const renamed = Object.hasOwn(names, name) ? called(names[name] ?? '') : [];
  return renamed.length > 0 ? renamed : called(name);
}

/** Drops what an export to COBOL changes in a name: case, punctuation, and the `F-` before a name of digits. */
function normalize(name: string): string {
  return name
    .toUpperCase()
    .replace(/^F-(?=[^A-Z]*$)/, '')
    .replace(/[^\p{L}\d]/gu, '');
}

/** The fields and arrays of a record, through its groups. */
export function listFields(type: RecordType): Slot[] {
  return leafSlots(compileStructure(type).root);
}

/** The pairs of a scope, and those within its arrays. */
export function listPairs({ pairs }: Scope): FieldPair[] {
  return pairs.flatMap((pair) => [pair, ...(pair.entries ? listPairs(pair.entries) : [])]);
}

export function findPair({ scope }: RecordPair, builtInName: string | undefined): FieldPair | undefined {
  return listPairs(scope).find(({ builtIn }) => builtIn.item.name === builtInName);
}

/** The custom name of a built-in field, in the first of these records that has it. */
export function findCustomName(records: readonly RecordPair[], builtInName: string): string | undefined {
  return records.map((record) => findPair(record, builtInName)?.custom?.item.name).find(Boolean);
}

/** Whether two fields hold values of one kind and scale, so that one can stand for the other. */
export function areCompatible(builtIn: Slot, custom: Slot): boolean {
  return describeKind(builtIn) === describeKind(custom);
}

export function describeKind(slot: Slot): string {
  const entry = isField(slot) ? describeStorage(slot) : undefined;
  return slot.item.occurs ? `an array of ${entry ?? 'groups'}` : (entry ?? 'a group');
}

function describeStorage({ storage: { kind, picture } }: FieldSlot): string {
  if (kind === 'float') return 'a floating-point number';
  if (kind !== 'number') return 'text or unsigned digits';
  return picture.scale === 0 ? 'a whole number' : `a number with ${plural(picture.scale, 'decimal place')}`;
}

/** In characters or digits, however the field is stored. */
export function fieldWidth({ storage }: Slot): number {
  return (storage?.kind === 'text' ? storage.length : storage?.picture.digits) ?? 0;
}
