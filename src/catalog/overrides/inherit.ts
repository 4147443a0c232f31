import { given, type Problems } from '../../common/yaml/problems.js';
import { inheritCode, listCovered } from '../../format/adapt/code.js';
import {
  findCustomName,
  listFields,
  listPairs,
  pairRecords,
  type RecordPair,
} from '../../format/adapt/pairing.js';
import { allowedCodes } from '../../format/model/field-facts.js';
import type { Control, Format, RecordType, Selector } from '../../format/model/format.js';
import { recordLength } from '../../record/layout/placement.js';
import type { FormatEntry } from '../registry/entries.js';
import { inheritItems } from './inherit-fields.js';
import { checkNames, checkRecords, HOW_TO_FIX, type Override } from './override.js';
import { adaptSample } from './sample.js';

/** Reports a built-in field that the format itself needs and the custom layout lacks. */
type ReportMissing = (field: string, purpose: string) => void;

/** Makes a format of a custom layout, which inherits from the built-in one all that it does not state. */
export function overrideLayout(
  builtIn: Format,
  stated: Format,
  entry: FormatEntry,
  problems: Problems,
): Override {
  const { names, without = [], runDate = [], builtInRules = true } = entry;
  const file = entry.layout ?? entry.copybook ?? '';
  const reportMissing: ReportMissing = (field, purpose) => {
    if (!without.includes(field))
      problems.add([], `${file} has no field ${field}, which is ${purpose}; ${HOW_TO_FIX}`);
  };

  const statedPairs = pairRecords(builtIn.records, stated.records, names);
  const records = stated.records.map((type) => {
    const pair = statedPairs.find(({ custom }) => custom === type);
    return pair ? inheritRecord(pair, entry, reportMissing) : type;
  });
  // Inheriting makes new items, so the pairs are found again.
  const pairs = pairRecords(builtIn.records, records, names);
  const keepsColumns = pairs.length === records.length && pairs.every(hasBuiltInColumns);
  // An export of a published layout says that it is published, which is untrue once its columns have been edited.
  const isEditedExport =
    stated.provenance === 'published' && builtIn.provenance === 'published' && !keepsColumns;
  const layout: Format = {
    ...inheritFileKeys(builtIn, pairs, keepsColumns),
    ...given(stated),
    id: builtIn.id,
    title: builtIn.title,
    source: `the site's ${file}`,
    basedOn: undefined,
    provenance: isEditedExport ? 'derived' : stated.provenance,
    records,
    controls: inheritControls(builtIn, stated.controls ?? [], pairs, reportMissing),
  };
  const custom = inheritCode(builtIn, layout, { pairs, checks: builtInRules, framing: keepsColumns });
  const override = { builtIn, custom, pairs, file, without, runDate };

  checkNames(override, entry, problems);
  if (builtIn.identify && !keepsColumns && builtInRules)
    problems.add(
      [],
      `the built-in rules of ${builtIn.id} find records and fields by their columns, and ${file} moves them; ` +
        'set builtInRules: false to do without those rules',
    );
  else checkRecords(override, entry, problems);
  return { ...override, custom: { ...custom, sample: adaptSample(override) } };
}

function inheritFileKeys(
  builtIn: Format,
  pairs: readonly RecordPair[],
  keepsColumns: boolean,
): Partial<Format> {
  const { datasetName, sheet, replacesList, movesMoney, refusesEbcdic, amount, whenEmpty } = builtIn;
  return given({
    datasetName,
    sheet,
    replacesList,
    movesMoney,
    refusesEbcdic,
    amount: amount && findCustomName(pairs, amount),
    whenEmpty: pairs.find((pair) => pair.builtIn.name === whenEmpty)?.custom.name,
    fixedLength: keepsColumns ? builtIn.fixedLength : undefined,
  });
}

function hasBuiltInColumns({ builtIn, custom, scope }: RecordPair): boolean {
  return (
    recordLength(builtIn) === recordLength(custom) &&
    listPairs(scope).every(
      (pair) => pair.builtIn.offset === pair.custom?.offset && pair.builtIn.size === pair.custom.size,
    )
  );
}

function inheritRecord(pair: RecordPair, entry: FormatEntry, reportMissing: ReportMissing): RecordType {
  const { builtIn, custom } = pair;
  const { copybook, builtInRules = true } = entry;
  const { role, repeats, optional, ignored, trimmed, toleratesPadding } = builtIn;
  const key = builtInRules ? builtIn.unique?.map((name) => findCustomName([pair], name)) : undefined;
  const unique = key?.every((name) => name !== undefined) ? key : undefined;
  const shortest = hasBuiltInColumns(pair) ? builtIn.shortest : undefined;
  const type: RecordType = {
    ...given({ repeats, optional, ignored, trimmed, toleratesPadding, unique, shortest }),
    ...given(custom),
    // A copybook cannot state a record's role.
    role: copybook === undefined ? custom.role : role,
    items: inheritItems(pair, builtInRules),
  };
  return { ...type, when: custom.when ?? inheritSelector(pair, type, reportMissing) };
}

function inheritSelector(
  pair: RecordPair,
  type: RecordType,
  reportMissing: ReportMissing,
): Selector | undefined {
  const { when } = pair.builtIn;
  if (!when || 'position' in when) return when;
  if ('length' in when) return { length: recordLength(type) };
  const name = findCustomName([pair], when.field);
  const field = listFields(type).find(({ item }) => item.name === name)?.item;
  if (!field) return void reportMissing(when.field, `what tells the record ${type.name} from the others`);
  const codes = allowedCodes(field) ?? when.oneOf;
  const allowsBuiltInCodes = when.oneOf.every((code) => codes.includes(code));
  return { field: field.name, oneOf: allowsBuiltInCodes ? when.oneOf : codes };
}

/**
 * The stated control totals, and the built-in ones that they do not restate. A total that has lost its field is a
 * problem, because it would be sent blank and never verified.
 */
function inheritControls(
  builtIn: Format,
  stated: readonly Control[],
  pairs: readonly RecordPair[],
  reportMissing: ReportMissing,
): Control[] {
  const inherited = (builtIn.controls ?? []).flatMap((control) => {
    const pair = pairs.find((each) => each.builtIn.name === control.record);
    if (!pair) return [];
    const record = pair.custom.name;
    const field = findCustomName([pair], control.field);
    const statedFields = stated.flatMap((own) => (own.record === record ? own.field : []));
    if (field === undefined && statedFields.length === 0)
      reportMissing(control.field, `a total of the record ${record}`);
    if (field === undefined || statedFields.includes(field)) return [];
    return renameControl({ ...control, record, field }, listCovered(control, pairs), reportMissing) ?? [];
  });
  return [...stated, ...inherited];
}

/** Gives a control total the custom names of the records and fields that it covers. */
function renameControl(
  control: Control,
  covered: readonly RecordPair[],
  reportMissing: ReportMissing,
): Control | undefined {
  const rename = (name: string): string | undefined =>
    findCustomName(covered, name) ?? void reportMissing(name, `needed for the total ${control.field}`);
  const sum = control.sum && rename(control.sum);
  const field = control.where && rename(control.where.field);
  if ((control.sum && !sum) || (control.where && !field)) return undefined;
  const of = control.of && covered.map(({ custom }) => custom.name);
  return { ...control, of, sum, where: control.where && { ...control.where, field: field ?? '' } };
}
