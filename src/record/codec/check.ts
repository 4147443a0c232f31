import { isField, isFiller, type Slot } from '../layout/structure.js';
import type { Units } from '../../common/encoding/charset.js';
import type { FieldSet, Work } from './field-set.js';
import { Source } from './source.js';

/** Adds the problems of a full-size record to `work`. */
export type Check = (units: Units, start: number, work: Work) => void;

/** Checks pictures and rules in the first view of every area, and in the counted entries of every table. */
export function compileCheck(root: Slot, fields: FieldSet): Check {
  const source = new Source();

  const entry = (slot: Slot): string[] => {
    if (!isField(slot)) return slot.areas.flatMap(([first]) => statements(first));
    // Programs leave anything in FILLER, whatever its picture.
    if (isFiller(slot.item) && !slot.item.rules) return [];
    return [fields.of(slot).checkStatement(source)];
  };

  const statements = (slot: Slot): string[] => {
    if (!slot.item.occurs) return entry(slot);
    const count = slot.counter
      ? `${source.constant(fields)}.checkedCount(${source.constant(slot)}, b, o, w)`
      : slot.item.occurs.max;
    const checkEntry = source.procedure('b, o, w', entry(slot));
    return [`for (let i = 0, count = ${count}; i < count; i++) ${checkEntry}(b, o + i * ${slot.size}, w);`];
  };

  return source.compile(source.procedure('b, o, w', entry(root))) as Check;
}
