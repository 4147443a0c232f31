import { LayoutError } from '../../common/errors/errors.js';
import type { Item, RecordLayout } from './layout.js';
import { fullSize, compileStructure, type Area, type Slot } from './structure.js';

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
