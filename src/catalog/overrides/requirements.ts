import { partsLacking } from '../../common/values/dates.js';
import type { FormatInput } from '../../engine/mapping/mapping.js';
import {
  areCompatible,
  describeKind,
  fieldWidth,
  listFields,
  listPairs,
} from '../../format/adapt/pairing.js';
import { fillsItself, fixedValue, isControl, isRequired } from '../../format/model/field-facts.js';
import type { RecordType } from '../../format/model/format.js';
import { isDetail } from '../../format/validate/totals.js';
import { findDateRule, type Item } from '../../record/layout/layout.js';
import type { Slot } from '../../record/layout/structure.js';
import { addedRecords, HOW_TO_FIX, type Override } from './override.js';

// Checks, before a run, that a custom layout has what a mapping requires. A mapping may use any field of the built-in
// layout, unless an input's `uses` narrows that. If it touches another field all the same, the adapter ends the run.

/** The names of space that a partner keeps free. */
const UNUSED = /(^|-)(RESERVED|FILLER|UNUSED)(-|\d|$)/i;

type Direction = 'reads' | 'writes';

interface Shortfall {
  /** The built-in records and fields that the layout lacks, which `names` or `without` would resolve. */
  readonly missing: string[];
  readonly incompatible: string[];
}

interface Requirement {
  readonly direction: Direction;
  isUsed(field: Slot): boolean;
  /** It cannot be listed under `without`. */
  isVital(item: Item): boolean;
}

/** Returns the lines of an error message, or none if the layout will serve as this input. */
export function checkInput(mappingId: string, override: Override, input: FormatInput): string[] {
  const { builtIn, pairs, without } = override;
  const { uses, amount = builtIn.amount } = input;
  const isUsed = (field: Slot): boolean =>
    !uses ||
    field.item.name === amount ||
    [field, ...field.groups, ...field.arrays].some(({ item }) => uses.includes(item.name));
  const isVital = (item: Item): boolean => item.name === amount || isRequired(item);
  const shortfall = checkFields(override, { direction: 'reads', isUsed, isVital });

  // A detail record that the layout lacks is rejected when it comes, so only the others could be missed in silence.
  for (const type of missingRecords(override)) {
    if (!isDetail(type) && listFields(type).some(isUsed) && !without.includes(type.name))
      shortfall.missing.push(`the record ${type.name}`);
  }
  const details = builtIn.records.flatMap((type) => (isDetail(type) ? type.name : [])).join(' or ');
  for (const { name } of addedRecords(override).filter((type) => isDetail(type) && !type.ignored))
    shortfall.incompatible.push(
      `the record ${name} is not ${details}; say which it is under "names", or mark it "ignored" in a YAML layout`,
    );
  if (!pairs.some((pair) => isDetail(pair.builtIn))) shortfall.missing.push(`the record ${details}`);
  return describeShortfall(`${mappingId} reads`, override, shortfall);
}

/** As `checkInput`. A mapping that `alsoReads` the format may copy added fields, so those need no other source. */
export function checkOutput(mappingId: string, override: Override, alsoReads: boolean): string[] {
  const { builtIn, custom, pairs, without, runDate } = override;
  const isVital = (item: Item): boolean => item.name === builtIn.amount;
  const shortfall = checkFields(override, { direction: 'writes', isUsed: () => true, isVital });
  for (const { name, ignored } of missingRecords(override)) {
    if (!ignored && !without.includes(name)) shortfall.missing.push(`the record ${name}`);
  }

  const checkAdded = (type: RecordType, fields: readonly Slot[]): void => {
    for (const { item, isRedefinition } of fields) {
      if (
        isRequired(item) &&
        !isRedefinition &&
        !fillsItself(custom, type, item) &&
        !runDate.includes(item.name)
      )
        shortfall.incompatible.push(
          `${item.name} of the record ${type.name} is required, and nothing gives it a value; make it a constant, or list it under "runDate"`,
        );
    }
  };
  for (const pair of pairs)
    if (!alsoReads || !isDetail(pair.custom)) checkAdded(pair.custom, pair.scope.added);
  for (const type of addedRecords(override))
    if (!isDetail(type) && !type.optional) checkAdded(type, listFields(type));
  return describeShortfall(`${mappingId} writes`, override, shortfall);
}

function describeShortfall(use: string, { builtIn, file }: Override, shortfall: Shortfall): string[] {
  const { missing, incompatible } = shortfall;
  const lacks = missing.length > 0 ? [`it lacks ${missing.join(', ')}; for each, ${HOW_TO_FIX}`] : [];
  const lines = [...new Set([...lacks, ...incompatible])].map((line) => `  ${line}`);
  return lines.length === 0
    ? []
    : [`${use} ${builtIn.id}, and ${file} does not have what it needs:`, ...lines];
}

function missingRecords({ builtIn, pairs }: Override): RecordType[] {
  return builtIn.records.filter((type) => !pairs.some((pair) => pair.builtIn === type));
}

function checkFields(override: Override, { direction, isUsed, isVital }: Requirement): Shortfall {
  const shortfall: Shortfall = { missing: [], incompatible: [] };
  for (const record of override.pairs.filter(({ builtIn }) => !builtIn.ignored)) {
    const ofRecord = override.pairs.length > 1 ? ` of the record ${record.custom.name}` : '';
    for (const { builtIn, custom, entries } of listPairs(record.scope)) {
      const { item } = builtIn;
      const isUnused = [builtIn, ...builtIn.arrays].some((slot) => UNUSED.test(slot.item.name));
      if (entries || isUnused || !isUsed(builtIn) || isControl(override.builtIn, record.builtIn, item))
        continue;
      if (custom) {
        const reason = describeIncompatibility(builtIn, custom, direction);
        if (reason) shortfall.incompatible.push(`${custom.item.name}${ofRecord} ${reason}`);
      } else if (fixedValue(record.builtIn, item) === undefined) {
        if (!isListed(override.without, builtIn)) shortfall.missing.push(`${item.name}${ofRecord}`);
        else if (isVital(item))
          shortfall.incompatible.push(`${item.name} is listed under "without", and cannot be done without`);
      }
    }
  }
  return shortfall;
}

/** Whether a field, or a group around it, is listed under `without`. */
export function isListed(without: readonly string[], field: Slot): boolean {
  return [field, ...field.groups].some(({ item }) => without.includes(item.name));
}

/** Why a custom field cannot carry the values of a built-in one, as the end of a sentence about the custom field. */
function describeIncompatibility(builtIn: Slot, custom: Slot, direction: Direction): string | undefined {
  if (!areCompatible(builtIn, custom)) {
    const picture = custom.item.picture ? ` (${custom.item.picture})` : '';
    return `is ${describeKind(custom)}${picture}, and must be ${describeKind(builtIn)}`;
  }
  if (custom.isRedefinition)
    return 'lies in a REDEFINES view that is not the first; choose its view with select';
  const builtInPattern = findDateRule(builtIn.item)?.date;
  const customPattern = findDateRule(custom.item)?.date;
  if (builtInPattern === undefined) return undefined;
  if (customPattern === undefined)
    return fieldWidth(custom) === fieldWidth(builtIn)
      ? undefined
      : `is not as wide as a date in the form ${builtInPattern}; state its pattern with "date" in a YAML layout`;
  const [from, to] =
    direction === 'reads' ? [customPattern, builtInPattern] : [builtInPattern, customPattern];
  const lacking = partsLacking(from, to);
  return lacking.length === 0
    ? undefined
    : `is a date as ${customPattern}, and ${from} does not give the ${lacking.join(' and ')} that ${to} needs`;
}
