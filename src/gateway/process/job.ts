import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Catalog, ReturnedReports } from '../../catalog/catalog.js';
import { checkFile } from '../../tools/check.js';
import { writeRepaired } from '../../tools/repair/records.js';
import { listDropped } from '../../format/model/files.js';
import type { Format } from '../../format/model/format.js';
import { isTable } from '../../engine/mapping/inputs.js';
import type { Mapping } from '../../engine/mapping/mapping.js';
import type { CheckOptions, InputFile, OutputFile, PipelineOptions } from '../../engine/mapping/options.js';
import { recodeFile } from '../../tools/convert/recode.js';
import type { RunResult } from '../../engine/results/result.js';
import { withStandardReports } from '../../engine/results/reports.js';
import { resolveMapping, runMapping } from '../../engine/mapping/run.js';
import { parseSettings } from '../../engine/mapping/settings.js';
import type { Store } from '../../engine/state/store.js';
import { recordChanges, type StateCopy } from '../../storage/scratch/change-file.js';
import { openScratch } from '../../storage/scratch/scratch.js';
import { countRecords } from '../../record/file/count.js';
import type { RouteConfig } from '../../config/route.js';
import { makeReadable } from '../deliver/connect-direct/readable.js';
import { ONLY_FILE } from '../routes/route.js';
import { checkTagCount } from '../../format/validate/reader.js';
import { describeOutput } from '../../engine/sinks/outputs.js';
import {
  distribute,
  listPositions,
  type OutputPlan,
  planOutput,
  type Translation,
  type Variant,
} from './distribute.js';
import { EMPTY_RESULT, failedResult } from '../../engine/results/faults.js';

/** One translation, from files to files. It runs in a worker thread and knows nothing of the ledger. */
export interface Job extends Pick<
  RouteConfig,
  'mapping' | 'format' | 'answers' | 'settings' | 'onError' | 'from' | 'to'
> {
  readonly inputs: Readonly<Record<string, readonly InputFile[]>>;
  readonly allowRepeat?: boolean;
  /** Wall time. */
  readonly now: string;
  /** An empty folder for every file that the job makes. */
  readonly folder: string;
  /** A working copy of the mapping's state, and where to write what the run does to it. */
  readonly state?: { readonly copy: StateCopy; readonly changeFile: string };
}

export async function performJob(job: Job, catalog: Catalog): Promise<Translation> {
  const translation = await translate(job, catalog);
  const { result, outputs } = translation;
  const needsReports = result.findings.length > 0 || job.to.some((target) => target.reports);
  if (!needsReports || result.inputs.length === 0) return translation;
  return { result: await withStandardReports(result, createReportFolder(job)), outputs };
}

async function translate(job: Job, catalog: Catalog): Promise<Translation> {
  if (job.mapping) return mapFiles(job, await catalog.mapping(job.mapping));
  const [input] = Object.values(job.inputs).flat();
  if (!input) throw new Error('a transfer has no file');
  if (job.answers) return readReport(job, input, await catalog.returnedReports());
  return job.format ? passOn(job, await catalog.format(job.format), input) : move(job, input);
}

async function mapFiles(job: Job, mapping: Mapping): Promise<Translation> {
  const resolved = resolveMapping(mapping, parseSettings(mapping.settings, job.settings));
  const plans = new Map<string, OutputPlan>();
  const outputs: Record<string, OutputFile> = {};
  const tableCopies: Record<string, OutputFile[]> = {};
  for (const [name, declared] of Object.entries(resolved.outputs)) {
    const plan = planOutput(job.to, name, declared, join(job.folder, `output-${plans.size}`));
    const [first, ...others] = plan.variants;
    plans.set(name, plan);
    outputs[name] = first.file;
    if (!('format' in declared)) tableCopies[name] = others.map(({ file }) => file);
  }
  const inputs: Record<string, InputFile[]> = {};
  for (const [name, files] of Object.entries(job.inputs)) {
    const declared = resolved.inputs[name];
    inputs[name] = files.map((file) =>
      file.edits && declared && 'format' in declared && !isTable(file, declared.format)
        ? applyEdits(job, declared.format, file)
        : file,
    );
  }
  const { onError, allowRepeat, folder: scratchFolder } = job;
  const options = { ...checkOptions(job), inputs, outputs, tableCopies, onError, allowRepeat, scratchFolder };
  const run = (state?: Store): Promise<RunResult> => runMapping(mapping, { ...options, state }, openScratch);
  const result = await (job.state ? recordChanges(job.state.copy, job.state.changeFile, run) : run());
  return distribute(result, plans, job);
}

/** A file of records with its repairs in it. A table needs no copy, since its reader applies them. */
function applyEdits({ folder }: Job, format: Format, file: InputFile): InputFile {
  return writeRepaired(format, file, join(folder, `repaired-${basename(file.path)}`));
}

/** Checks a file of a format and passes it on. A destination that asks for no encoding or framing gets it as it came. */
function passOn(job: Job, format: Format, received: InputFile): Translation {
  const input = applyEdits(job, format, received);
  const { variants } = planOutput(job.to, ONLY_FILE, { format }, join(job.folder, 'output'));
  const asItCame = variants.find(({ file }) => file.encoding === undefined && file.framing === undefined);
  const first = asItCame ?? variants[0];
  const options = { ...checkOptions(job), onError: job.onError };
  const result = asItCame
    ? checkOrSkip(format, input, first, options)
    : recodeFile(format, input, first.file, options);
  const plan: OutputPlan = {
    declared: { format },
    variants: [first, ...variants.filter((other) => other !== first)],
  };
  return distribute(result, new Map([[ONLY_FILE, plan]]), job);
}

/** The output is the input file itself or, if records are skipped or dropped, a copy without them in the same physical format. */
function checkOrSkip(
  format: Format,
  input: InputFile,
  { file }: Variant,
  options: PipelineOptions,
): RunResult {
  const checked = checkFile(format, input, options);
  const [read] = checked.inputs;
  if (!read?.form) return checked;
  const { form, records, details, amounts, nameParts = {} } = read;
  const leavesOut =
    checked.status === 'ok' ? listDropped(input) : checked.skippable && options.onError === 'skip';
  if (leavesOut) return recodeFile(format, input, { ...file, ...form }, options);
  if (checked.status === 'held') return checked;
  const written = { path: input.path, form, records, details, amount: amounts?.read };
  return { ...checked, written: details, outputs: [describeOutput(ONLY_FILE, format, written, nameParts)] };
}

function move(job: Job, input: InputFile): Translation {
  const { path, tagCount, encoding, framing } = input;
  const isCounted = tagCount !== undefined || job.to.some((target) => target.tag);
  const records = isCounted
    ? countRecords(path, { encoding, framing, fixedLength: job.from.recordLength })
    : undefined;
  return asOneFile(job, input, path, records);
}

function readReport(job: Job, input: InputFile, reports: ReturnedReports): Translation {
  const path = join(job.folder, 'readable');
  const { lines, quotes } = makeReadable(input, path, reports, job.from.recordLength);
  return { ...asOneFile(job, input, path, lines), quotes };
}

/** The result for a route with no format, whose one output is at `path` and has a record for each of the input's. */
function asOneFile(job: Job, input: InputFile, path: string, records?: number): Translation {
  const mismatch = checkTagCount(input, records ?? 0);
  if (mismatch)
    return { result: failedResult(input.name ?? '', mismatch.code, mismatch.message), outputs: [] };
  const counts = records === undefined ? {} : { read: records, used: records, written: records };
  const positions = listPositions(job.to, ONLY_FILE);
  return {
    result: { ...EMPTY_RESULT, ...counts },
    outputs: [
      { name: ONLY_FILE, path, records, nameParts: {}, replacesList: false, movesMoney: false, positions },
    ],
  };
}

function checkOptions(job: Job): CheckOptions {
  return { now: job.now, settings: job.settings, reportFolder: createReportFolder(job) };
}

function createReportFolder({ folder }: Job): string {
  const reportFolder = join(folder, 'reports');
  mkdirSync(reportFolder, { recursive: true });
  return reportFolder;
}
