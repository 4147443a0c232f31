import { isField, namedMembers, type Slot, compileStructure } from '../../record/layout/structure.js';
import type { RecordType } from '../../format/model/format.js';

/**
 * Finds what stands for each record and field of a built-in format in the layout that replaces it. In this folder,
 * `ours` is of the built-in format, in whose terms mappings and rules are written, and `theirs` is of the site's.
 */

/** The site's name for a record or a field, by ours. */
export type Names = Readonly<Record<string, string>>;

/** A field or a table, with the groups around it up to its record or table entry. */
export interface Leaf {
  readonly slot: Slot;
  readonly groups: readonly Slot[];
}

export interface FieldPair {
  readonly ours: Leaf;
  readonly theirs?: Leaf;
  /** For a table of groups. */
  readonly entries?: Scope;
}

/** The fields of a record, or of one entry of a table. */
export interface Scope {
  readonly root: Slot;
  readonly pairs: readonly FieldPair[];
  /** The site's fields that stand for none of ours. */
  readonly added: readonly Leaf[];
}

export interface RecordPair {
  readonly ours: RecordType;
  readonly theirs: RecordType;
  readonly scope: Scope;
}

export function nameOf({ slot }: Leaf): string {
  return slot.item.name;
}

export function leavesOf(group: Slot, groups: readonly Slot[] = []): Leaf[] {
  return namedMembers(group).flatMap((slot) =>
    isField(slot) || slot.item.occurs ? [{ slot, groups }] : leavesOf(slot, [...groups, slot]),
  );
}

export function fieldsOf(type: RecordType): Leaf[] {
  return leavesOf(compileStructure(type).root);
}

/** With the pairs within tables. */
export function everyPair({ pairs }: Scope): FieldPair[] {
  return pairs.flatMap((pair) => [pair, ...(pair.entries ? everyPair(pair.entries) : [])]);
}

export function theirNameFor({ scope }: RecordPair, name: string): string | undefined {
  const theirs = everyPair(scope).find(({ ours }) => nameOf(ours) === name)?.theirs;
  return theirs && nameOf(theirs);
}

/** Without what COBOL makes a name gain or lose: case, punctuation, and a letter before digits alone. */
function keyOf(name: string): string {
  return name
    .toUpperCase()
    .replace(/^F-(?=[^A-Z]*$)/, '')
    .replace(/[^\p{L}\d]/gu, '');
}

/** A name that the site gives wins over our own. */
function named<T>(name: string, names: Names, choices: readonly T[], key: (choice: T) => string): T[] {
  const called = (wanted: string): T[] => choices.filter((choice) => key(choice) === keyOf(wanted));
  const renamed = Object.hasOwn(names, name) ? called(names[name] ?? '') : [];
  return renamed.length > 0 ? renamed : called(name);
}

function pairFields(ourRoot: Slot, theirRoot: Slot, names: Names): Scope {
  const [ourLeaves, theirLeaves] = [leavesOf(ourRoot), leavesOf(theirRoot)];
  const groupName = ({ groups }: Leaf): string => groups.at(-1)?.item.name ?? '';
  const claims = ourLeaves.map((ours) => {
    const alike = named(nameOf(ours), names, theirLeaves, (leaf) => keyOf(nameOf(leaf)));
    const repeats =
      alike.length > 1 || ourLeaves.some((other) => other !== ours && nameOf(other) === nameOf(ours));
    const [theirs, rival] = repeats
      ? named(groupName(ours), names, alike, (leaf) => keyOf(groupName(leaf)))
      : alike;
    return rival ? undefined : theirs;
  });
  const pairs = ourLeaves.map((ours, index): FieldPair => {
    const theirs = claims[index];
    // A field that two of ours claim could hold only one of their values.
    if (!theirs || claims.indexOf(theirs) !== claims.lastIndexOf(theirs)) return { ours };
    const areGroups = !isField(ours.slot) && !isField(theirs.slot);
    return { ours, theirs, entries: areGroups ? pairFields(ours.slot, theirs.slot, names) : undefined };
  });
  const added = theirLeaves.filter((leaf) => !pairs.some(({ theirs }) => theirs === leaf));
  return { root: ourRoot, pairs, added };
}

/** Records go together by name or, failing that, by the fields that they share. */
export function pairRecords(
  ourTypes: readonly RecordType[],
  theirTypes: readonly RecordType[],
  names: Names,
): RecordPair[] {
  const pairOf = (ours: RecordType, theirs: RecordType): RecordPair => ({
    ours,
    theirs,
    scope: pairFields(compileStructure(ours).root, compileStructure(theirs).root, names),
  });
  const pairs: RecordPair[] = [];
  const isFree = (type: RecordType): boolean =>
    !pairs.some((pair) => pair.ours === type || pair.theirs === type);

  for (const ours of ourTypes) {
    const free = theirTypes.filter(isFree);
    const [theirs] = [
      ...named(ours.name, names, free, ({ name }) => keyOf(name)),
      ...named(ours.name, names, free, ({ name }) => keyOf(name).replace(/RECORD$/, '')),
    ];
    if (theirs) pairs.push(pairOf(ours, theirs));
  }

  const candidates = ourTypes
    .filter(isFree)
    .flatMap((ours) => theirTypes.filter(isFree).map((theirs) => pairOf(ours, theirs)));
  const isOnlyChoice = ourTypes.length === 1 && theirTypes.length === 1;
  for (const pair of candidates) {
    const rivals = candidates.filter(
      (other) => other !== pair && (other.ours === pair.ours || other.theirs === pair.theirs),
    );
    const isBest = likeness(pair) > 0.5 && rivals.every((rival) => likeness(rival) < likeness(pair));
    if (isBest || isOnlyChoice) pairs.push(pair);
  }
  return pairs;
}

/** The share of the smaller record's fields that the other has too. */
function likeness({ scope: { pairs, added } }: RecordPair): number {
  const shared = pairs.filter(({ theirs }) => theirs).length;
  return shared / Math.max(1, Math.min(pairs.length, shared + added.length));
}
