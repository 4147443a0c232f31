import { dateRuleOf } from '../../record/layout/layout.js';
import { isField, type FieldSlot, type Slot } from '../../record/layout/structure.js';
import { partsLacking } from '../../common/values/dates.js';

export type Direction = 'reads' | 'writes';

function describe(slot: Slot): string {
  if (slot.item.occurs) return isField(slot) ? `a table of ${describeField(slot)}` : 'a table of groups';
  return isField(slot) ? describeField(slot) : 'a group';
}

function describeField({ storage: { kind, picture } }: FieldSlot): string {
  if (kind === 'float') return 'a floating-point number';
  if (kind !== 'number') return 'text or unsigned digits';
  if (picture.scale === 0) return 'a whole number';
  return `a number with ${picture.scale} decimal place${picture.scale === 1 ? '' : 's'}`;
}

/** Whether the values of two fields are of one kind and scale. */
export function areAlike(ours: Slot, theirs: Slot): boolean {
  return describe(ours) === describe(theirs);
}

/** Why the site's field cannot carry the values of ours, as the end of a sentence about the site's. */
export function misfitOf(ours: Slot, theirs: Slot, direction: Direction): string | undefined {
  if (!areAlike(ours, theirs)) {
    const picture = theirs.item.picture ? ` (${theirs.item.picture})` : '';
    return `is ${describe(theirs)}${picture}, and must be ${describe(ours)}`;
  }
  if (theirs.secondary) return 'lies in a REDEFINES view that is not the first; choose its view with select';
  const [ourForm, theirForm] = [dateRuleOf(ours.item)?.date, dateRuleOf(theirs.item)?.date];
  if (ourForm === undefined) return undefined;
  if (theirForm === undefined)
    return widthOf(theirs) === widthOf(ours)
      ? undefined
      : `is not as wide as a date in the form ${ourForm}; state its form with "date" in a YAML layout`;
  const [from, to] = direction === 'reads' ? [theirForm, ourForm] : [ourForm, theirForm];
  const lacking = partsLacking(from, to);
  return lacking.length === 0
    ? undefined
    : `is a date as ${theirForm}, and ${from} does not give the ${lacking.join(' and ')} that ${to} needs`;
}

/** In characters or digits, however it is stored. */
export function widthOf({ storage }: Slot): number {
  return (storage?.kind === 'text' ? storage.length : storage?.picture.digits) ?? 0;
}
