import { isEbcdic } from '../../common/encoding/encodings.js';
import { recordLength } from '../../record/layout/placement.js';
import { compileStructure } from '../../record/layout/structure.js';
import { given } from '../../common/yaml/problems.js';
import type { Format, Provenance, RecordType, Selector } from '../../format/model/format.js';
import { outputPhysicalFormat } from '../../format/write/writer.js';
import type { FormatEntry } from '../registry/entries.js';
import { allowedCodes } from '../../format/model/field-facts.js';
import { checkNames, checkRecords, type Complain, HOW_TO_MEND } from './checks.js';
import { fileChecksOf, framingCodeOf, recordCheckOf } from './code.js';
import { inheritedControls } from './controls.js';
import { inheritedItems } from './inherit-fields.js';
import { everyPair, fieldsOf, nameOf, pairRecords, type RecordPair, theirNameFor } from './pairing.js';
import type { Replacement } from './replacement.js';
import { sampleOf } from './sample.js';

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
    ...(keepsColumns && framingCodeOf(ours, pairs)),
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
  const codes = allowedCodes(field.slot.item) ?? when.oneOf;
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
  const isText = !stated.records.some((type) => compileStructure(type).computational);
  return isAsOurs && isText ? outputPhysicalFormat(ours, { encoding: 'ascii' }).framing : undefined;
}
