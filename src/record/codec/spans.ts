import { fullSize, type Slot } from '../layout/structure.js';

/** A run of a record that is stored. In variable framings, the entries of a table beyond its count are not. */
export interface Span {
  /** In the record at full size. */
  readonly offset: number;
  /** In the record as stored. */
  readonly stored: number;
  length: number;
}

/** Gives the count of a table that lies `shift` columns after its first place, once the spans before it are known. */
export type CountOf = (table: Slot, shift: number, spansSoFar: readonly Span[]) => number;

const varyingEntries = new WeakMap<Slot, boolean>();

/** Whether the stored size of one entry of it depends on a count. */
export function entryVaries(slot: Slot): boolean {
  let answer = varyingEntries.get(slot);
  if (answer === undefined) {
    answer = slot.areas.flat().some((member) => member.counter !== undefined || entryVaries(member));
    varyingEntries.set(slot, answer);
  }
  return answer;
}

/** The runs that a record stores, in order. */
export function storedSpans(root: Slot, countOf: CountOf): Span[] {
  const spans: Span[] = [];

  const keep = (offset: number, length: number): void => {
    const last = spans.at(-1);
    if (last && last.offset + last.length === offset) last.length += length;
    else if (length > 0) spans.push({ offset, stored: storedLength(spans), length });
  };

  const walk = (slot: Slot, shift: number): void => {
    const count = slot.counter ? countOf(slot, shift, spans) : (slot.item.occurs?.max ?? 1);
    if (!entryVaries(slot)) return keep(slot.offset + shift, count * slot.size);
    for (let index = 0; index < count; index++) walkEntry(slot, shift + index * slot.size);
  };

  const walkEntry = (group: Slot, shift: number): void => {
    let end = group.offset;
    for (const [first, ...others] of group.areas) {
      keep(end + shift, first.offset - end);
      end = first.offset + Math.max(fullSize(first), ...others.map(fullSize));
      // Views of one area must agree on where it ends, so it is stored whole.
      if (others.length > 0) keep(first.offset + shift, end - first.offset);
      else walk(first, shift);
    }
    keep(end + shift, group.offset + group.size - end);
  };

  walkEntry(root, 0);
  return spans;
}

export function storedLength(spans: readonly Span[]): number {
  const last = spans.at(-1);
  return last ? last.stored + last.length : 0;
}

export function storedOffset(spans: readonly Span[], offset: number): number {
  const span = spans.findLast((candidate) => candidate.offset <= offset);
  return span ? span.stored + Math.min(offset - span.offset, span.length) : offset;
}
