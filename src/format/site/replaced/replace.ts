import { isEbcdic } from '../../../record/encodings.js';
import { recordLength } from '../../../record/placement.js';
import { structureOf } from '../../../record/structure.js';
import { given } from '../../declared/problems.js';
import { fieldNames } from '../../declared/records.js';
import type { Format, Provenance, RecordType, Selector } from '../../format.js';
import { didYouMean } from '../../nearest.js';
import { outputForm } from '../../writer.js';
import { dateRuleOf } from '../date-forms.js';
import type { FormatEntry } from '../entries.js';
import { codesOf } from '../field-facts.js';
import { fileChecksOf, identifyOf, recordCheckOf } from './code.js';
import { inheritedControls } from './controls.js';
import { inheritedItems } from './inherit-fields.js';
import { everyPair, fieldsOf, nameOf, pairRecords, type RecordPair, theirNameFor } from './pairing.js';
import { addedRecords, type Replacement } from './replacement.js';
import { sampleOf } from './sample.js';

/** Notes what is wrong, under a key of the format's entry in the config. */
type Complain = (message: string, ...key: string[]) => void;

/** Makes a format of the site's layout, with all that the layout does not state taken from the built-in one. */
export function replaceLayout(
  ours: Format,
  stated: Format,
  entry: FormatEntry,
  complain: Complain,
): Replacement {
  const { names = {}, without = [], runDate = [], builtInRules = true } = entry;
  const file = entry.layout ?? entry.copybook ?? '';
  const lacks = (field: string, purpose: string): void => {
    if (!without.includes(field))
      complain(`${file} has no field ${field}, which is ${purpose}; ${HOW_TO_MEND}`);
  };

  const found = pairRecords(ours.records, stated.records, names);
  const records = stated.records.map((type) => {
    const pair = found.find(({ theirs }) => theirs === type);
    return pair ? inheritedRecord(pair, entry, lacks) : type;
  });
  const pairs = pairRecords(ours.records, records, names);
  const keepsColumns = pairs.length === records.length && pairs.every(hasOurColumns);
  const checks = new Map(pairs.map((pair) => [pair.theirs, builtInRules ? recordCheckOf(pair) : undefined]));
  const { id, title, datasetName, sheet, replacesList, movesMoney, refusesEbcdic, amount, whenEmpty } = ours;
  const format: Format = {
    ...given({
      ...{ datasetName, sheet, replacesList, movesMoney, refusesEbcdic },
      amount: amount && pairs.map((pair) => theirNameFor(pair, amount)).find(Boolean),
      whenEmpty: pairs.find((pair) => pair.ours.name === whenEmpty)?.theirs.name,
      fixedLength: keepsColumns ? ours.fixedLength : undefined,
      pcFraming: pcFramingOf(ours, stated),
    }),
    ...given(stated),
    ...{ id, title, source: `the site's ${file}`, basedOn: undefined },
    provenance: provenanceOf(ours, stated, keepsColumns),
    ...(builtInRules && fileChecksOf(ours, pairs)),
    ...(keepsColumns && { identify: identifyOf(ours, pairs), delimiting: ours.delimiting }),
    records: records.map((type) => ({ ...type, check: checks.get(type) })),
    controls: inheritedControls(ours, stated.controls ?? [], pairs, lacks),
  };
  const theirs = { ...format, sample: sampleOf({ ours, theirs: format, pairs }) };
  const replacement = { ours, theirs, pairs, file, without, runDate };

  checkNames(replacement, entry, complain);
  if (ours.identify && !keepsColumns && builtInRules)
    complain(
      `the built-in rules of ${id} find records and fields by their columns, and ${file} moves them; ` +
        'set builtInRules: false to do without those rules',
    );
  else checkRecords(replacement, entry, complain);
  return replacement;
}

export const HOW_TO_MEND =
  'give the layout\'s name for it under "names", or list it under "without" if the file does not carry it';

function inheritedRecord(
  pair: RecordPair,
  { copybook, builtInRules = true }: FormatEntry,
  lacks: (field: string, purpose: string) => void,
): RecordType {
  const { ours, theirs } = pair;
  const items = inheritedItems(pair, builtInRules);
  const { role, repeats, optional, ignored, trimmed, toleratesPadding } = ours;
  const key = builtInRules ? ours.unique?.map((name) => theirNameFor(pair, name)) : undefined;
  const type: RecordType = {
    ...given({
      ...{ repeats, optional, ignored, trimmed, toleratesPadding },
      unique: key?.every((name) => name !== undefined) ? key : undefined,
      shortest: hasOurColumns(pair) ? ours.shortest : undefined,
    }),
    ...given(theirs),
    // A copybook cannot say what part a record plays.
    ...(copybook !== undefined && { role }),
    items,
  };
  return { ...type, when: theirs.when ?? inheritedSelector(pair, type, lacks) };
}

function inheritedSelector(
  pair: RecordPair,
  type: RecordType,
  lacks: (field: string, purpose: string) => void,
): Selector | undefined {
  const { when } = pair.ours;
  if (!when || 'position' in when) return when;
  if ('length' in when) return { length: recordLength(type) };
  const field = fieldsOf(type).find((leaf) => nameOf(leaf) === theirNameFor(pair, when.field));
  if (!field) return void lacks(when.field, `what tells the record ${type.name} from the others`);
  const codes = codesOf(field.slot.item) ?? when.oneOf;
  const areOurs = when.oneOf.every((code) => codes.includes(code));
  return { field: nameOf(field), oneOf: areOurs ? when.oneOf : codes };
}

function hasOurColumns({ ours, theirs, scope }: RecordPair): boolean {
  return (
    recordLength(ours) === recordLength(theirs) &&
    everyPair(scope).every(
      (pair) =>
        pair.ours.slot.offset === pair.theirs?.slot.offset && pair.ours.slot.size === pair.theirs.slot.size,
    )
  );
}

/** An export of a published layout says so, and is no longer that layout once it has been edited. */
function provenanceOf(ours: Format, stated: Format, keepsColumns: boolean): Provenance {
  const isEdited = ours.provenance === 'published' && !keepsColumns;
  return stated.provenance === 'published' && isEdited ? 'derived' : stated.provenance;
}

function pcFramingOf(ours: Format, stated: Format): string | undefined {
  const isAsOurs = isEbcdic(ours.encoding) && stated.framing === ours.framing;
  const isText = !stated.records.some((type) => structureOf(type).computational);
  return isAsOurs && isText ? outputForm(ours, { encoding: 'ascii' }).framing : undefined;
}

function checkNames(
  { ours, theirs, runDate, without }: Replacement,
  { names = {} }: FormatEntry,
  complain: Complain,
): void {
  const namesOf = ({ records }: Format): string[] => {
    const within = (items: RecordType['items']): string[] =>
      items.flatMap(({ name, items: members = [] }) => [name, ...within(members)]);
    return [...new Set(records.flatMap(({ name, items }) => [name, ...within(items)]))];
  };
  const knows = (whose: string, name: string, known: readonly string[], ...key: string[]): void => {
    if (!known.includes(name)) complain(`${whose} has no ${name}${didYouMean(name, known)}`, ...key);
  };
  for (const [our, their] of Object.entries(names)) {
    knows(`the built-in ${ours.id}`, our, namesOf(ours), 'names', our);
    knows('the layout', their, namesOf(theirs), 'names', our);
  }
  for (const name of without) knows(`the built-in ${ours.id}`, name, namesOf(ours), 'without');
  for (const name of runDate) {
    knows('the layout', name, fieldNames(theirs.records), 'runDate');
    if (theirs.records.flatMap(fieldsOf).some((leaf) => nameOf(leaf) === name && !dateRuleOf(leaf.slot.item)))
      complain(`${name} needs a date form; state it with "date" in a YAML layout`, 'runDate');
  }
}

function checkRecords(replacement: Replacement, { copybook }: FormatEntry, complain: Complain): void {
  const { ours, theirs, pairs, file } = replacement;
  const ourNames = ours.records.map(({ name }) => name).join(', ');
  const strangers = copybook === undefined ? [] : addedRecords(replacement).filter(({ when }) => !when);
  for (const { name } of strangers)
    complain(
      `the record ${name} of ${file} is none of those of ${ours.id} (${ourNames}); ` +
        'say which it is under "names", or give it a role in a YAML layout',
    );
  for (const pair of pairs.filter((each) => each.ours.role !== each.theirs.role))
    complain(`the record ${pair.theirs.name} of ${file} needs the role ${pair.ours.role}`);
  const untold = theirs.records.filter(({ when }) => !when && !theirs.identify);
  if (strangers.length === 0 && untold.length > 1)
    complain(
      `nothing tells the records ${untold.map(({ name }) => name).join(' and ')} apart; use select, or "when" in a YAML layout`,
    );
}
