import type { Item } from '../../record/layout/layout.js';
import type { RecordType } from '../../format/model/format.js';
import type { FormatInput } from '../../engine/mapping/mapping.js';
import { isDetail } from '../../format/validate/totals.js';
import { fillsItself, fixedValue, isControl, isRequired } from '../../format/model/field-facts.js';
import { type Direction, misfitOf } from './misfit.js';
import { type FieldPair, fieldsOf, type Leaf, nameOf, type RecordPair, type Scope } from './pairing.js';
import { addedRecords, type Replacement } from './replacement.js';

/**
 * What a mapping needs of a site's layout. The built-in layout is the declaration: the compiler holds every mapping
 * to its fields, so a mapping may need any of them, and an input's `uses` only narrows that. Should a mapping touch a
 * field that was not asked for here, the bridge stops the run.
 */

/** Room that a partner keeps free. */
const UNUSED = /(^|-)(RESERVED|FILLER|UNUSED)(-|\d|$)/i;

export interface Unmet {
  /** Our records and fields that the layout lacks, which `names` or `without` would settle. */
  readonly missing: string[];
  readonly faults: string[];
}

interface Need {
  readonly direction: Direction;
  wants(field: Leaf, type: RecordType): boolean;
  /** The site cannot do without it. */
  isVital(item: Item): boolean;
}

export function unmetByInput(
  replacement: Replacement,
  { uses, amount = replacement.ours.amount }: FormatInput,
): Unmet {
  const { ours, pairs, without } = replacement;
  const isUsed = ({ slot, groups }: Leaf): boolean =>
    !uses ||
    slot.item.name === amount ||
    [slot, ...groups, ...slot.tables].some(({ item }) => uses.includes(item.name));
  const unmet = unmetFields(replacement, {
    direction: 'reads',
    wants: (field, type) => isUsed(field) && !type.ignored,
    isVital: (item) => item.name === amount || isRequired(item),
  });
  // A detail record that the layout lacks is rejected when it comes, so only the others can be missed in silence.
  const lacking = recordsLacking(replacement).filter(
    (type) => !isDetail(type) && fieldsOf(type).some(isUsed),
  );
  unmet.missing.push(...lacking.flatMap(({ name }) => (without.includes(name) ? [] : `the record ${name}`)));
  const ourNames = ours.records.filter(isDetail).map(({ name }) => name);
  for (const { name } of addedRecords(replacement).filter((type) => isDetail(type) && !type.ignored))
    unmet.faults.push(
      `the record ${name} is not ${ourNames.join(' or ')}; say which it is under "names", or mark it "ignored" in a YAML layout`,
    );
  if (!pairs.some((pair) => isDetail(pair.ours))) unmet.missing.push(`the record ${ourNames.join(' or ')}`);
  return unmet;
}

/** `isCopied`: the mapping reads this format too, so it may pass on the fields that the site has added. */
export function unmetByOutput(replacement: Replacement, isCopied: boolean): Unmet {
  const { ours, theirs, pairs, without, runDate } = replacement;
  const unmet = unmetFields(replacement, {
    direction: 'writes',
    wants: (_, type) => !type.ignored,
    isVital: (item) => item.name === ours.amount,
  });
  const lacking = recordsLacking(replacement).filter(
    ({ name, ignored }) => !ignored && !without.includes(name),
  );
  unmet.missing.push(...lacking.map(({ name }) => `the record ${name}`));

  const added = [
    ...pairs.flatMap(({ theirs: type, scope }) =>
      isCopied && isDetail(type) ? [] : { type, fields: scope.added },
    ),
    ...addedRecords(replacement).flatMap((type) =>
      isDetail(type) || type.optional ? [] : { type, fields: fieldsOf(type) },
    ),
  ];
  for (const { type, fields } of added) {
    for (const { item, secondary } of fields.map(({ slot }) => slot)) {
      if (isRequired(item) && !secondary && !fillsItself(theirs, type, item) && !runDate.includes(item.name))
        unmet.faults.push(
          `${item.name} of the record ${type.name} is required, and nothing gives it a value; make it a constant, or list it under "runDate"`,
        );
    }
  }
  return unmet;
}

function recordsLacking({ ours, pairs }: Replacement): RecordType[] {
  return ours.records.filter((type) => !pairs.some((pair) => pair.ours === type));
}

function unmetFields({ ours: format, pairs, without }: Replacement, need: Need): Unmet {
  const unmet: Unmet = { missing: [], faults: [] };

  const checkField = (record: RecordPair, { ours, theirs, entries }: FieldPair): void => {
    const { item } = ours.slot;
    if (isControl(format, record.ours, item) || UNUSED.test(item.name)) return;
    const place = pairs.length > 1 ? ` of the record ${record.theirs.name}` : '';
    if (entries) return checkScope(record, entries);
    if (!need.wants(ours, record.ours)) return;
    if (theirs) {
      const misfit = misfitOf(ours.slot, theirs.slot, need.direction);
      if (misfit) unmet.faults.push(`${nameOf(theirs)}${place} ${misfit}`);
    } else if (fixedValue(record.ours, item) === undefined) {
      if (!isWaived(without, ours)) unmet.missing.push(`${item.name}${place}`);
      else if (need.isVital(item))
        unmet.faults.push(`${item.name} is listed under "without", and cannot be done without`);
    }
  };
  const checkScope = (record: RecordPair, scope: Scope): void =>
    scope.pairs.forEach((pair) => checkField(record, pair));

  for (const record of pairs) checkScope(record, record.scope);
  return unmet;
}

/** Listing a group lists its fields. */
export function isWaived(without: readonly string[], { slot, groups }: Leaf): boolean {
  return [slot, ...groups].some(({ item }) => without.includes(item.name));
}
