import type { FieldRule, Item } from '../../record/layout/layout.js';
import { resolveStorage } from '../../record/layout/storage.js';
import { type FieldSlot, isField } from '../../record/layout/structure.js';
import { given } from '../../common/yaml/problems.js';
import { allowedCodes, fixedValue, recordTypeCodes } from '../../format/model/field-facts.js';
import { areAlike, widthOf } from './misfit.js';
import { everyPair, type RecordPair } from './pairing.js';

const RULE_KINDS = [
  'required',
  'oneOf',
  'min',
  'max',
  'characters',
  'leftJustified',
  'date',
  'pattern',
  'ssn',
];
const DIGITS: FieldRule = { characters: '0123456789', called: 'digits' };

/** The site's items, with all that they do not say of a field taken from the built-in one. */
export function inheritedItems(pair: RecordPair, keepsRules: boolean): Item[] {
  const amended = new Map<Item, Item>();
  for (const { ours, theirs } of everyPair(pair.scope)) {
    if (theirs && isField(ours.slot) && isField(theirs.slot))
      amended.set(theirs.slot.item, inheritedField(pair, ours.slot, theirs.slot, keepsRules));
  }
  const amend = (item: Item): Item =>
    item.items ? { ...item, items: item.items.map(amend) } : (amended.get(item) ?? item);
  return pair.theirs.items.map(amend);
}

function inheritedField(pair: RecordPair, ours: FieldSlot, stated: FieldSlot, keepsRules: boolean): Item {
  const theirs = withKindOf(ours, stated);
  const { personal, description, zeroFilledTo, headings = [], name } = ours.item;
  const otherHeadings = [...new Set([...(theirs.item.headings ?? []), ...headings, name])];
  const item: Item = {
    ...given({ personal, description }),
    ...theirs.item,
    headings: otherHeadings.filter((heading) => heading !== theirs.item.name),
  };
  if (!areAlike(ours, theirs)) return item;

  const ownCodes = ownCodesOf(pair, ours.item, item);
  const own = [...(item.rules ?? []), ...(ownCodes && !allowedCodes(item) ? [{ oneOf: ownCodes }] : [])];
  const offered = [...(keepsRules ? (ours.item.rules ?? []) : []), ...impliedRules(ours, theirs)];
  const inherited = offered.filter(
    (rule) =>
      !own.some((stating) => RULE_KINDS.some((kind) => kind in stating && kind in rule)) &&
      !('date' in rule && widthOf(theirs) !== widthOf(ours)),
  );
  const looseNumber = theirs.storage.form === 'zoned' ? ours.item.looseNumber : undefined;
  return {
    ...given({ zeroFilledTo, looseNumber, initial: ownCodes ? undefined : ours.item.initial }),
    ...item,
    rules: [...inherited, ...own],
  };
}

/** A picture cannot say whether its digits are a quantity, so the built-in field does. */
function withKindOf(ours: FieldSlot, theirs: FieldSlot): FieldSlot {
  const { kind, signed, picture } = theirs.storage;
  if (kind === 'text' || kind === 'float' || signed || picture.scale !== 0) return theirs;
  const item = { ...theirs.item, identifier: ours.storage.kind !== 'number' || undefined };
  return { ...theirs, item, storage: resolveStorage(item) };
}

/** The codes that the site gives a field in place of ours: by a rule, as its record's type, or by a VALUE clause. */
function ownCodesOf(pair: RecordPair, ours: Item, theirs: Item): readonly string[] | undefined {
  const isFixed = fixedValue(pair.ours, ours) !== undefined;
  const byValue = isFixed && theirs.initial !== undefined ? [String(theirs.initial)] : undefined;
  const codes = allowedCodes(theirs) ?? recordTypeCodes(pair.theirs, theirs) ?? byValue;
  return codes?.join() === allowedCodes(ours)?.join() ? undefined : codes;
}

/** What our picture rules out and the site's does not. Mappings count on it. */
function impliedRules({ storage: ours }: FieldSlot, { storage: theirs }: FieldSlot): FieldRule[] {
  if (ours.kind === 'identifier' && theirs.kind === 'text') return [DIGITS];
  return ours.kind === 'number' && !ours.signed && theirs.signed ? [{ min: 0n }] : [];
}
