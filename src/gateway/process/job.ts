import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Catalog, ReturnedReports } from '../../catalog/catalog.js';
import { checkFile } from '../../tools/check.js';
import type { Format } from '../../format/model/format.js';
import type { Mapping } from '../../engine/mapping/mapping.js';
import type { CheckOptions, InputFile } from '../../engine/mapping/options.js';
import { recodeFile } from '../../tools/convert/recode.js';
import type { OutputResult, RunResult } from '../../engine/results/result.js';
import { withStandardReports } from '../../engine/results/reports.js';
import { resolveMapping, runMapping } from '../../engine/mapping/run.js';
import { parseSettings } from '../../engine/mapping/settings.js';
import { openScratch, openScratchStore } from '../../storage/scratch/scratch.js';
import { countRecords } from '../../record/file/count.js';

import type { RouteConfig } from '../../config/route.js';
import { makeReadable } from '../deliver/connect-direct/readable.js';
import { ONLY_FILE } from '../routes/route.js';
import { plural } from '../../common/values/text.js';
import { distribute, firstFor, formKey, outputFile, positionsFor, type Form } from './distribute.js';
import { EMPTY_RESULT, failedResult } from '../../engine/results/faults.js';

/** One translation, from files to files. It runs in a worker thread and knows nothing of the ledger. */
export interface Job extends Pick<
  RouteConfig,
  'mapping' | 'format' | 'answers' | 'settings' | 'onError' | 'from' | 'to'
> {
  readonly inputs: Readonly<Record<string, readonly InputFile[]>>;
  /** Wall time. */
  readonly now: string;
  /** An empty folder for all that it makes. */
  readonly folder: string;
  /** A working copy of the mapping's state. It is committed if the run passes. */
  readonly statePath?: string;
}

export interface Product extends Omit<OutputResult, 'records' | 'details'> {
  /** Not known of a file that is only moved, with no TAG at either end. */
  readonly records?: number;
  readonly details?: number;
  /** The route's destinations that get it. */
  readonly positions: readonly number[];
}

export interface Translation {
  readonly result: RunResult;
  readonly products: readonly Product[];
  /** Of a returned report: the end of the name of the submission that it quotes. */
  readonly quotes?: string;
}

export async function performJob(job: Job, catalog: Catalog): Promise<Translation> {
  const translation = await translate(job, catalog);
  const { result, products } = translation;
  const hasReaders = result.findings.length > 0 || job.to.some((target) => target.reports);
  if (!hasReaders || result.inputs.length === 0) return translation;
  return { result: await withStandardReports(result, reportFolderOf(job)), products };
}

async function translate(job: Job, catalog: Catalog): Promise<Translation> {
  if (job.mapping) return mapFiles(job, await catalog.mapping(job.mapping));
  const [input] = Object.values(job.inputs).flat();
  if (!input) throw new Error('a transfer has no file');
  if (job.answers) return readReport(job, input, await catalog.returnedReports());
  return job.format ? passOn(job, await catalog.format(job.format), input) : move(job, input);
}

async function mapFiles(job: Job, mapping: Mapping): Promise<Translation> {
  const outputs = Object.fromEntries(
    Object.keys(mapping.outputs).map((name, index) => [
      name,
      outputFile(job, `output-${index}`, firstFor(job, name)),
    ]),
  );
  const state = job.statePath === undefined ? undefined : openScratchStore(job.statePath);
  try {
    const options = { ...checkOptions(job), inputs: job.inputs, outputs, onError: job.onError, state };
    const result = await runMapping(mapping, { ...options, scratchFolder: job.folder }, openScratch);
    if (result.status === 'ok') state?.commit();
    return distribute(
      job,
      result,
      (name) => firstFor(job, name),
      (name) => {
        const output = resolveMapping(mapping, parseSettings(mapping.settings, job.settings)).outputs[name];
        return output && 'format' in output ? output.format : undefined;
      },
    );
  } finally {
    state?.close();
  }
}

/** A destination that asks for no encoding or framing gets the very bytes that came, unless records are skipped. */
function passOn(job: Job, format: Format, input: InputFile): Translation {
  const recode = (form?: Form): RunResult =>
    recodeFile(format, input, outputFile(job, 'output', form), {
      ...checkOptions(job),
      onError: job.onError,
    });
  const base =
    job.to.find((target) => !target.reports && formKey(target) === formKey({})) ?? firstFor(job, ONLY_FILE);
  const finish = (result: RunResult): Translation =>
    distribute(
      job,
      result,
      () => base,
      () => format,
    );
  if (formKey(base) !== formKey({})) return finish(recode(base));

  const checked = checkFile(format, input, checkOptions(job));
  const [read] = checked.inputs;
  if (checked.skippable && job.onError === 'skip') return finish(recode(read?.form));
  if (checked.status === 'held' || !read) return { result: checked, products: [] };
  const { id, datasetName, replacesList = false, movesMoney = false } = format;
  const { form, records, details, nameParts = {} } = read;
  const facts = { format: id, form, records, details, amount: read.amounts?.read, datasetName, nameParts };
  const output = { ...facts, name: ONLY_FILE, path: input.path, replacesList, movesMoney };
  return finish({ ...checked, written: details, outputs: [output] });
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

/** The translation whose one product is at `path`, with a record for each of the input's. */
function asOneFile(
  job: Job,
  { name = '', tagCount }: InputFile,
  path: string,
  records?: number,
): Translation {
  if (tagCount !== undefined && records !== tagCount) {
    const message = `the TAG says ${plural(tagCount, 'record')}, and the file has ${records}`;
    return { result: failedResult(name, 'tag-count', message), products: [] };
  }
  const counts = records === undefined ? {} : { read: records, used: records, written: records };
  const positions = positionsFor(job, ONLY_FILE);
  return {
    result: { ...EMPTY_RESULT, ...counts },
    products: [
      { name: ONLY_FILE, path, records, nameParts: {}, replacesList: false, movesMoney: false, positions },
    ],
  };
}

function checkOptions(job: Job): CheckOptions {
  return { now: job.now, settings: job.settings, reportFolder: reportFolderOf(job) };
}

function reportFolderOf({ folder }: Job): string {
  const reportFolder = join(folder, 'reports');
  mkdirSync(reportFolder, { recursive: true });
  return reportFolder;
}
