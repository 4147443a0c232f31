import { copyFileSync } from 'node:fs';
import { placeFields } from '../../record/layout/placement.js';
import { looksLikeTable, isWorkbook } from '../../table/model/detect.js';
import { UsageError } from '../../common/errors/errors.js';
import { type Mapping, used } from './mapping.js';
import { didYouMean } from '../../common/errors/nearest.js';
import type { InputFile, RunOptions } from './options.js';
import { toBeReread } from '../../format/validate/reader.js';
import { RunProgress } from '../results/progress.js';
import { recordSource } from '../sources/record-source.js';
import type { InputSource } from '../sources/source.js';

export function filesOf(mapping: Mapping, given: RunOptions['inputs']): Map<string, readonly InputFile[]> {
  const names = Object.keys(mapping.inputs);
  const stranger = Object.keys(given).find((name) => !names.includes(name));
  if (stranger) throw new UsageError(`${mapping.id} has no input ${stranger}${didYouMean(stranger, names)}`);
  const missing = names.filter((name) => given[name] === undefined && !mapping.inputs[name]?.optional);
  if (missing.length > 0) throw new UsageError(`${mapping.id} needs the input ${missing.join(' and ')}`);
  const filesFor = (name: string): readonly InputFile[] => {
    const other = mapping.inputs[name]?.orSheetOf;
    if (given[name] !== undefined || other === undefined) return [given[name] ?? []].flat();
    return filesFor(other).filter(({ path }) => isWorkbook(path));
  };
  return new Map(names.map((name) => [name, filesFor(name)]));
}

export async function openSource(
  name: string,
  declared: Mapping['inputs'][string],
  file: InputFile,
  options: RunOptions,
): Promise<InputSource> {
  if ('format' in declared) {
    const input = { name, format: declared.format, amount: declared.amount, file: toBeReread(file) };
    const names = declared.format.records
      .flatMap(placeFields)
      .flatMap(({ item }) => [item.name, ...(item.headings ?? [])]);
    if (file.framing !== undefined || !looksLikeTable(file.path, names)) return recordSource(input);
    return (await import('../sources/converted-source.js')).convertedSource(input, options);
  }
  const { tableSource } = await import('../sources/table-source.js');
  return tableSource({ name, declared, file }, options.table);
}

/** Reads a file with all of its checks and nothing else, apart from the run. */
function tryOut(source: InputSource, { now, settings }: RunProgress['options']): RunProgress {
  const trial = new RunProgress({ now, settings });
  source.settle(() => used, trial);
  return trial;
}

/** A lookup is not accounted for, but a run must not go on unawares with part of one missing. */
export function verifyLookup(source: InputSource, progress: RunProgress, isSkippable: boolean): void {
  const trial = tryOut(source, progress.options);
  progress.findings.absorb(trial.findings);
  if (trial.passes) return;
  if (isSkippable && !trial.failed) progress.inputs.push(...trial.inputs);
  else progress.failed = true;
}

/** Of several gathered files, one that is bad as a whole is rejected as a whole, so that the others can go. */
export function setAsideIfBad(source: InputSource, file: InputFile, progress: RunProgress): boolean {
  const trial = tryOut(source, progress.options);
  const [result] = trial.inputs;
  if (!trial.failed || !result) return false;
  progress.findings.absorb(trial.findings);
  const rejectsPath = progress.reportFile(`${result.file}.rejected`)?.path;
  if (rejectsPath !== undefined) copyFileSync(file.path, rejectsPath);
  const read = Math.max(result.read, 1);
  progress.inputs.push({ ...result, read, used: 0, rejected: read, amounts: undefined, rejectsPath });
  return true;
}
