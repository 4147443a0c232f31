import type { PlacedField, RecordLayout, Item } from './layout.js';
import {
  isField,
  isFiller,
  namedMembers,
  compileStructure,
  type FieldSlot,
  type Slot,
  fullSize,
  type Area,
} from './structure.js';
import { LayoutError } from '../../common/errors/errors.js';

type Path = PlacedField['path'];

const placements = new WeakMap<RecordLayout, readonly PlacedField[]>();

/** Lists every field, FILLER and redefinitions included. Throws a `LayoutError` if the layout is not usable. */
export function placeFields(layout: RecordLayout): readonly PlacedField[] {
  let fields = placements.get(layout);
  if (!fields) placements.set(layout, (fields = placeEntry(compileStructure(layout).root, [], 0)));
  return fields;
}

/** The length of a record with every array at full size. */
export function recordLength(layout: RecordLayout): number {
  return compileStructure(layout).root.size;
}

function placeEntry(slot: Slot, path: Path, shift: number): PlacedField[] {
  if (isField(slot)) return [placeField(slot, path, shift)];
  return slot.areas.flat().flatMap((member) => {
    const { name, occurs } = member.item;
    const isUnnamedGroup = isFiller(member.item) && !occurs && namedMembers(member).length > 0;
    if (!occurs) return placeEntry(member, isUnnamedGroup ? path : [...path, name], shift);
    return Array.from({ length: occurs.max }, (_, index) =>
      placeEntry(member, [...path, name, index], shift + index * member.size),
    ).flat();
  });
}

function placeField(
  { item, offset, storage, isRedefinition }: FieldSlot,
  path: Path,
  shift: number,
): PlacedField {
  const { length, kind, signed, picture } = storage;
  const digits = picture.digits + picture.impliedZeros;
  return {
    item,
    path,
    start: offset + shift + 1,
    length,
    kind,
    scale: picture.scale,
    digits,
    signed,
    isRedefinition,
  };
}

/**
 * Returns the layout with the named item, and each group around it, in place of the items that share its bytes by
 * REDEFINES. FILLER makes up the length, so every other field keeps its place.
 */
export function withRedefinition(layout: RecordLayout, name: string): RecordLayout {
  const holds = (slot: Slot): boolean =>
    slot.item.name.toUpperCase() === name.toUpperCase() || slot.areas.flat().some(holds);

  const chooseItems = (area: Area): Item[] => {
    const chosen = area.find(holds);
    if (!chosen) return area.map(({ item }) => item);
    const { redefines, ...item } = chosen.item;
    const rest = Math.max(...area.map(fullSize)) - fullSize(chosen);
    const kept = item.items ? { ...item, items: chosen.areas.flatMap(chooseItems) } : item;
    return rest > 0 ? [kept, { name: 'FILLER', picture: `X(${rest})`, slack: true }] : [kept];
  };

  const { areas } = compileStructure(layout).root;
  if (!areas.flat().some(holds)) throw new LayoutError(`${layout.name} has no item ${name}`);
  return { ...layout, items: areas.flatMap(chooseItems) };
}
