import { fullSize, type Slot } from '../layout/structure.js';

/** A part of a record that the file stores. Variable framings leave out the entries beyond an array's count. */
export interface Span {
  /** Its offset in the full-size record. */
  readonly offset: number;
  /** Its offset in the stored record. */
  readonly stored: number;
  length: number;
}

/** Returns the count of an array, which the indexes of outer arrays have moved by `shift` from its offset. */
export type CountEntries = (array: Slot, shift: number, spansSoFar: readonly Span[]) => number;

const varyingEntries = new WeakMap<Slot, boolean>();

/** Whether the stored size of a slot, or of one entry of an array, depends on a count. */
export function entryVaries(slot: Slot): boolean {
  let answer = varyingEntries.get(slot);
  if (answer === undefined) {
    answer = slot.areas.flat().some((member) => member.counter !== undefined || entryVaries(member));
    varyingEntries.set(slot, answer);
  }
  return answer;
}

/** The spans that a record stores, in order. */
export function storedSpans(root: Slot, countEntries: CountEntries): Span[] {
  const spans: Span[] = [];

  const keep = (offset: number, length: number): void => {
    const last = spans.at(-1);
    if (last && last.offset + last.length === offset) last.length += length;
    else if (length > 0) spans.push({ offset, stored: storedLength(spans), length });
  };

  const walk = (slot: Slot, shift: number): void => {
    const count = slot.counter ? countEntries(slot, shift, spans) : (slot.item.occurs?.max ?? 1);
    if (!entryVaries(slot)) return keep(slot.offset + shift, count * slot.size);
    for (let index = 0; index < count; index++) walkEntry(slot, shift + index * slot.size);
  };

  const walkEntry = (group: Slot, shift: number): void => {
    let end = group.offset;
    for (const [first, ...others] of group.areas) {
      keep(end + shift, first.offset - end);
      end = first.offset + Math.max(fullSize(first), ...others.map(fullSize));
      // Redefinitions must agree on where their area ends, so it is stored whole.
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
