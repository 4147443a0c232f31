import type { RecordLayout } from '../../record/layout/layout.js';
import { isField, namedMembers, type Slot, compileStructure } from '../../record/layout/structure.js';
import { unitsOf } from '../validate/field-access.js';

type Group = Record<string, unknown>;

/**
 * Empty cells cannot show whether a blank entry is there, so each DEPENDING ON table is filled out to its count.
 * Gives `undefined` for a layout without such a table.
 */
export function countedTableFiller(layout: RecordLayout): ((values: Group) => void) | undefined {
  const { root, counters } = compileStructure(layout);
  if (counters.size === 0) return undefined;
  const counts = new Map<Slot | undefined, number>();

  const fill = (group: Slot, values: Group): void => {
    for (const slot of namedMembers(group)) {
      const value = values[slot.item.name];
      if (counters.has(slot)) counts.set(slot, Number(unitsOf(value as bigint | string | undefined) ?? 0));
      if (Array.isArray(value)) {
        const count = Math.min(counts.get(slot.counter) ?? 0, slot.item.occurs?.max ?? 0);
        while (value.length < count) value.push(isField(slot) ? null : {});
      }
      if (!isField(slot)) for (const entry of [value ?? []].flat()) fill(slot, entry as Group);
    }
  };
  return (values) => fill(root, values);
}
