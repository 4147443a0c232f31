import type { FieldRule, Item } from '../../record/layout/layout.js';
import { resolveStorage } from '../../record/layout/storage.js';
import { type FieldSlot, isField } from '../../record/layout/structure.js';
import { given } from '../../common/yaml/problems.js';
import { allowedCodes, fixedValue, recordTypeCodes } from '../../format/model/field-facts.js';
import { areCompatible, fieldWidth, listPairs, type RecordPair } from '../../format/adapt/pairing.js';

/** A custom rule takes the place of a built-in rule of the same kind. */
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

/** The items of a custom record, in which each field inherits from its built-in one all that it does not state. */
export function inheritItems(pair: RecordPair, keepsRules: boolean): Item[] {
  const amended = new Map<Item, Item>();
  for (const { builtIn, custom } of listPairs(pair.scope)) {
    if (custom && isField(builtIn) && isField(custom))
      amended.set(custom.item, inheritField(pair, builtIn, custom, keepsRules));
  }
  const amend = (item: Item): Item =>
    item.items ? { ...item, items: item.items.map(amend) } : (amended.get(item) ?? item);
  return pair.custom.items.map(amend);
}

function inheritField(pair: RecordPair, builtIn: FieldSlot, stated: FieldSlot, keepsRules: boolean): Item {
  const custom = inheritKind(builtIn, stated);
  const { personal, description, zeroFilledTo, headings = [], name } = builtIn.item;
  const otherHeadings = [...new Set([...(custom.item.headings ?? []), ...headings, name])];
  const item: Item = {
    ...given({ personal, description }),
    ...custom.item,
    headings: otherHeadings.filter((heading) => heading !== custom.item.name),
  };
  if (!areCompatible(builtIn, custom)) return item;

  const customCodes = findCustomCodes(pair, builtIn.item, item);
  const own = [
    ...(item.rules ?? []),
    ...(customCodes && !allowedCodes(item) ? [{ oneOf: customCodes }] : []),
  ];
  const offered = [...(keepsRules ? (builtIn.item.rules ?? []) : []), ...impliedRules(builtIn, custom)];
  const inherited = offered.filter(
    (rule) =>
      !own.some((stated) => RULE_KINDS.some((kind) => kind in stated && kind in rule)) &&
      !('date' in rule && fieldWidth(custom) !== fieldWidth(builtIn)),
  );
  const looseNumber = custom.storage.form === 'zoned' ? builtIn.item.looseNumber : undefined;
  return {
    ...given({ zeroFilledTo, looseNumber, initial: customCodes ? undefined : builtIn.item.initial }),
    ...item,
    rules: [...inherited, ...own],
  };
}

/** A picture cannot say whether its digits are a quantity or an identifier, so the built-in field decides. */
function inheritKind(builtIn: FieldSlot, custom: FieldSlot): FieldSlot {
  const { kind, signed, picture } = custom.storage;
  if (kind === 'text' || kind === 'float' || signed || picture.scale !== 0) return custom;
  const item = { ...custom.item, identifier: builtIn.storage.kind !== 'number' || undefined };
  return { ...custom, item, storage: resolveStorage(item) };
}

/** The codes of a custom field, if they differ from the built-in ones. A rule, a `when` or a VALUE clause gives them. */
function findCustomCodes(pair: RecordPair, builtIn: Item, custom: Item): readonly string[] | undefined {
  const isFixed = fixedValue(pair.builtIn, builtIn) !== undefined;
  const byValue = isFixed && custom.initial !== undefined ? [String(custom.initial)] : undefined;
  const codes = allowedCodes(custom) ?? recordTypeCodes(pair.custom, custom) ?? byValue;
  return codes?.join() === allowedCodes(builtIn)?.join() ? undefined : codes;
}

/** Rules that forbid what only the built-in picture rules out, such as a minus sign. Mappings rely on them. */
function impliedRules({ storage: builtIn }: FieldSlot, { storage: custom }: FieldSlot): FieldRule[] {
  if (builtIn.kind === 'identifier' && custom.kind === 'text') return [DIGITS];
  return builtIn.kind === 'number' && !builtIn.signed && custom.signed ? [{ min: 0n }] : [];
}
