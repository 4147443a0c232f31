import { isBlank } from '../fields/fast-rules.js';
import { anyOf } from '../fields/field.js';
import { fullSize, isField, isFiller, type FieldSlot, type Slot } from '../layout/structure.js';
import { isAll, type Units } from '../../common/encoding/charset.js';
import type { FieldSet } from './field-set.js';
import { Source } from './source.js';

export interface Verdict {
  /** Where the record begins in its units. */
  start: number;
  /** Entries beyond a table's count are stored. */
  fullTables: boolean;
  canonical: boolean;
}

/** Leaves `canonical` true only if writing the values of a sound record would give these same units. */
export type TestCanonical = (units: Units, start: number, verdict: Verdict) => void;

/** For records that are known to be `faultless`, there is less to test. */
export function compileCanonical(root: Slot, fields: FieldSet, faultless = false): TestCanonical {
  const source = new Source();
  const demand = (condition: string): string => `if (!${condition}) w.canonical = false;`;
  const blanks = (from: number | string, to: number): string =>
    from === to ? '' : demand(`${source.constant(isAll)}(b, o+${from}, o+${to}, ${fields.charset.blank})`);

  const field = (slot: FieldSlot): string => {
    const { form } = slot.storage;
    const site = fields.of(slot).site(source);
    if (isFiller(slot.item)) return demand(slot.item.initial === undefined ? isBlank(site) : 'false');
    if (form === 'text' || form === 'binary' || (faultless && site.codec.hasOneSpelling)) return '';
    const usual = anyOf([
      site.codec.canonical?.(site) ?? 'false',
      form === 'float' ? 'false' : isBlank(site),
    ]);
    return demand(`(${usual} || ${source.constant(fields.of(slot))}.writesBack(b, o+${slot.offset}))`);
  };

  const entry = (slot: Slot): string[] => {
    if (isField(slot)) return [field(slot)];
    let end = slot.offset;
    const statements = slot.areas.flatMap(([first]) => {
      const gap = blanks(end, first.offset);
      end = first.offset + fullSize(first);
      return [gap, ...(first.item.occurs ? [table(first)] : entry(first))];
    });
    return [...statements, blanks(end, slot.offset + slot.size)];
  };

  const table = (slot: Slot): string => `{
    const count = Math.max(0, ${source.constant(fields)}.entryCount(${source.constant(slot)}, b, w.start, o - w.start));
    for (let i = 0; i < count; i++) ${source.procedure('b, o, w', entry(slot))}(b, o + i * ${slot.size}, w);
    if (w.fullTables) ${blanks(`${slot.offset} + count * ${slot.size}`, slot.offset + fullSize(slot))}
  }`;

  return source.compile(source.procedure('b, o, w', entry(root))) as TestCanonical;
}
