/** Works out and checks the edits that a repair makes to one input file. It changes nothing. */
import { join } from 'node:path';
import type { Catalog } from '../../catalog/catalog.js';
import { FileError } from '../../common/errors/errors.js';
import { didYouMean } from '../../common/errors/nearest.js';
import { isTable } from '../../engine/mapping/inputs.js';
import { type Inputs, used } from '../../engine/mapping/mapping.js';
import type { CheckOptions } from '../../engine/mapping/options.js';
import { resolveMapping } from '../../engine/mapping/run.js';
import { parseSettings } from '../../engine/mapping/settings.js';
import { runPipeline, type Sink } from '../../engine/pipeline.js';
import { ResultBuilder } from '../../engine/results/builder.js';
import type { InputFile, RecordEdit } from '../../format/model/files.js';
import type { Format, ReadRecord } from '../../format/model/format.js';
import type { Leaf } from '../../table/binding/leaves.js';
import { isWorkbook } from '../../table/model/detect.js';
import { indexColumns } from '../../table/model/edits.js';
import { InvalidRepair, invalidRepair, type RecordText, type RepairableInput } from './input.js';
import { openRecordInput, readRecordTexts } from './records.js';
import { openTableInput } from './tables.js';
import { type Corrected, matchInOrder, readCorrectedTable, type Rejects, writeWorkbook } from './workbook.js';

/** One input of a route, as plain data that can be passed to a thread. */
export interface RepairTarget extends Pick<CheckOptions, 'now' | 'settings'> {
  /** What the route reads it with. */
  readonly mapping?: string;
  readonly format?: string;
  readonly input: string;
  /** With the edits that earlier repairs made to this input. */
  readonly file: InputFile;
  readonly rejects: Rejects;
  /** An empty folder for working copies. */
  readonly folder: string;
}

export type Change =
  | { readonly record: number; readonly fields: Readonly<Record<string, string>> }
  | { readonly record: number; readonly drop: true }
  | { readonly correctedFile: string };

export interface RepairPlan {
  /** What this repair changes. */
  readonly changes: readonly RecordEdit[];
  /** Those together with the earlier edits. */
  readonly edits: readonly RecordEdit[];
  /** How many records still fail the checks that need no mapping. */
  readonly invalid: number;
}

/** A refusal is a result, and not an error, so that it comes back from a thread as it is. */
export type OrRefusal<T> = T | { readonly refusal: string };

export interface RepairTasks {
  planRepair(task: { target: RepairTarget; change: Change }): Promise<OrRefusal<RepairPlan>>;
  /** Writes the workbook of the input's rejected records, and says how many it holds. */
  writeRejects(task: { target: RepairTarget; path: string }): Promise<OrRefusal<{ records: number }>>;
}

interface OpenInput extends RepairableInput {
  readonly format: Format | undefined;
  readonly holdsRecords: boolean;
}

export function createRepairTasks(catalog: Catalog): RepairTasks {
  async function withInput<T>(
    target: RepairTarget,
    use: (input: OpenInput) => Promise<T>,
  ): Promise<OrRefusal<T>> {
    try {
      return await use(await openInput(target, catalog));
    } catch (error) {
      if (error instanceof InvalidRepair || error instanceof FileError) return { refusal: error.message };
      throw error;
    }
  }
  return {
    planRepair: ({ target, change }) => withInput(target, (input) => planRepair(input, target, change)),
    writeRejects: ({ target, path }) => withInput(target, (input) => writeRejects(input, target, path)),
  };
}

async function openInput(target: RepairTarget, catalog: Catalog): Promise<OpenInput> {
  const { file, folder } = target;
  const declared = await findDeclaration(target, catalog);
  let copies = 0;
  const newPath = (): string => join(folder, `repaired-${++copies}`);
  const format = 'format' in declared ? declared.format : undefined;
  return format && !(target.mapping && isTable(file, format))
    ? { ...openRecordInput(format, file, newPath), format, holdsRecords: true }
    : { ...openTableInput(declared, file, newPath), format, holdsRecords: false };
}

async function findDeclaration(target: RepairTarget, catalog: Catalog): Promise<Inputs[string]> {
  if (target.format) return { format: await catalog.format(target.format) };
  if (!target.mapping)
    throw new InvalidRepair('its route has no format or mapping, so its records have no fields');
  const mapping = await catalog.mapping(target.mapping);
  const { inputs } = resolveMapping(mapping, parseSettings(mapping.settings, target.settings ?? {}));
  const declared = inputs[target.input];
  if (!declared) throw new InvalidRepair(`${mapping.id} has no input ${target.input}`);
  return declared;
}

async function writeRejects(input: OpenInput, { file, rejects }: RepairTarget, path: string) {
  const edits = file.edits ?? [];
  const dropped = new Set(edits.filter(({ drop }) => drop).map(({ record }) => record));
  const records = (await input.readTexts(edits, new Set(rejects.numbers))).filter(
    ({ number, type, isControl }) => !isControl && !dropped.has(number) && input.types.columns.has(type),
  );
  if (records.length === 0) throw new InvalidRepair('it has no rejected record that a workbook can hold');
  await writeWorkbook(path, records, input.types, rejects);
  return { records: records.length };
}

async function planRepair(input: OpenInput, target: RepairTarget, change: Change): Promise<RepairPlan> {
  const earlier = target.file.edits ?? [];
  const isFile = 'correctedFile' in change;
  const wanted = isFile
    ? await readCorrected(input, change.correctedFile, target)
    : [{ number: change.record, fields: {}, ...change }];
  const texts = await input.readTexts(earlier, new Set(wanted.map(({ number }) => number)));
  const present = new Map(texts.map((text) => [text.number, text]));

  const changes = wanted.flatMap((each): RecordEdit[] => {
    const before = present.get(each.number);
    if (!before) throw new InvalidRepair(`the file has no record ${each.number}`);
    const edit = { input: target.input, record: each.number };
    const drop = 'drop' in each && each.drop === true;
    const given = isFile ? findChanged(input, before, each.fields) : { fields: each.fields };
    if (!drop && Object.keys(given.fields).length === 0) return [];
    if (before.isControl)
      throw invalidRepair(each.number, { message: "it is a header or trailer, and those stay the sender's" });
    return [{ ...edit, ...given, fields: nameFields(input, before, given.fields), drop }];
  });
  if (changes.length === 0) throw new InvalidRepair('no field was changed');

  const merged = new Map(earlier.map((edit) => [edit.record, edit]));
  for (const each of changes) {
    const before = each.isWhole ? undefined : merged.get(each.record);
    merged.set(each.record, { ...before, ...each, fields: { ...before?.fields, ...each.fields } });
  }
  const edits = [...merged.values()];
  return { changes, edits, invalid: await verify(input, target, edits, changes) };
}

async function readCorrected(input: OpenInput, path: string, target: RepairTarget): Promise<Corrected[]> {
  const { format, holdsRecords, types } = input;
  const { encoding, framing } = target.file;
  if (format && holdsRecords && !isWorkbook(path) && !isTable({ path }, format))
    return matchInOrder(readRecordTexts(format, { path, encoding, framing }), target.rejects);
  return readCorrectedTable(path, types, format, target.rejects);
}

/** The fields of a corrected record that differ. A row whose cells had slipped is taken whole, once any differs. */
function findChanged(
  { holdsRecords }: OpenInput,
  before: RecordText,
  fields: RecordText['fields'],
): Pick<RecordEdit, 'fields' | 'isWhole'> {
  const isRedefinition = (heading: string): boolean =>
    holdsRecords && Object.keys(before.fields).length > 0 && !(heading in before.fields);
  const changed = Object.entries(fields).filter(
    ([heading, text]) => text !== (before.fields[heading] ?? '') && !isRedefinition(heading),
  );
  if (before.isMisshapen && changed.length > 0) {
    const blanks = Object.fromEntries(Object.keys(before.fields).map((heading) => [heading, '']));
    return { fields: { ...blanks, ...fields }, isWhole: true };
  }
  return { fields: Object.fromEntries(changed) };
}

/** Gives each field its own heading, however it was spelt. */
function nameFields(
  input: OpenInput,
  before: RecordText,
  fields: RecordEdit['fields'],
): RecordEdit['fields'] {
  const own = input.types.columns.get(before.type);
  const indexes = (own ? [own] : [...input.types.columns.values()]).map(indexColumns);
  const named: Record<string, string> = {};
  for (const [name, text] of Object.entries(fields)) {
    const [leaf] = indexes.flatMap((index) => index.find(name)?.target ?? []);
    const known = indexes.flatMap(({ targets }) => targets.map(({ heading }) => heading));
    if (!leaf)
      throw invalidRepair(before.number, { message: `it has no field ${name}${didYouMean(name, known)}` });
    const refuse = (message: string) => invalidRepair(before.number, { field: leaf.heading, message });
    if (leaf.heading in named) throw refuse('it is given twice');
    // Digits copied from the record would be taken as whole dollars.
    if (leaf.column.scale && /^0+[1-9]\d*$/.test(text)) throw refuse('give it with its decimal point');
    if (!input.format && followsBlankEntry(leaf, before, indexes[0]?.targets ?? []))
      throw refuse('an earlier entry of its list is blank');
    named[leaf.heading] = text;
  }
  return named;
}

/** A mapping is given a list without its blank entries, so one that follows a blank is not where its heading says. */
function followsBlankEntry({ path }: Leaf, { fields }: RecordText, leaves: readonly Leaf[]): boolean {
  const isFilled = (entry: Leaf['path']): boolean =>
    leaves.some((leaf) => fields[leaf.heading] && entry.every((step, depth) => leaf.path[depth] === step));
  return path.some(
    (step, depth) =>
      typeof step === 'number' &&
      Array.from({ length: step }, (_, index) => [...path.slice(0, depth), index]).some(
        (entry) => !isFilled(entry),
      ),
  );
}

/** Reads the whole file as repaired, and returns the number of records that are still invalid. Throws a `InvalidRepair`. */
function verify(
  input: OpenInput,
  { now, settings }: RepairTarget,
  edits: readonly RecordEdit[],
  changes: readonly RecordEdit[],
): Promise<number> {
  const results = new ResultBuilder({ now, settings });
  const changed = new Map(changes.map(({ record, fields }) => [record, Object.keys(fields)]));
  const isAboutChange = (record: number | null, { field }: { field?: string | null }): boolean =>
    !!changed.get(record ?? 0)?.some((heading) => field === heading || field === heading.split('.').at(-1));
  const summed = input.format?.controls?.flatMap(({ sum }) => sum ?? []) ?? [];
  let mayStillAddUp = false;
  const watcher: Sink<ReadRecord> = {
    add({ number, problems }, outcome) {
      if (outcome?.is !== 'rejected') return;
      const errors = problems.filter(({ severity }) => severity === 'error');
      const error = errors.find((each) => isAboutChange(number, each));
      if (error) throw invalidRepair(number, error);
      mayStillAddUp ||= errors.some(({ field }) => !field || summed.includes(field));
    },
  };
  return input.withSource(edits, results, (source) => {
    runPipeline({ source, step: { process: () => used }, sinks: [watcher] }, results);
    // A row that does not fit its record is refused as it is written, which only the findings show.
    const unfit = results.findings.kept.find(
      (each) => each.severity === 'error' && isAboutChange(each.record, each),
    );
    if (unfit) throw new InvalidRepair(unfit.message);
    // While an amount is unreadable the totals cannot agree, and the next repair may be the one that cures it.
    const imbalance = results.findings.kept.find(({ code }) => code === 'control-total');
    if (imbalance && !mayStillAddUp)
      throw new InvalidRepair(`the sender's control totals would not agree: ${imbalance.message}`);
    return results.build().rejected;
  });
}
