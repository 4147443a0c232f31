import { extname, resolve } from 'node:path';
import { UsageError } from '../common/errors/errors.js';
import { Findings } from '../common/errors/findings.js';
import type { Mapping } from '../engine/mapping/mapping.js';
import type { InputFile, OutputFile, RunOptions } from '../engine/mapping/options.js';
import { runMapping } from '../engine/mapping/run.js';
import { EMPTY_RESULT } from '../engine/results/faults.js';
import type { OutputResult, RunResult } from '../engine/results/result.js';
import type { OpenScratch, Store } from '../engine/state/store.js';
import { kindOfName } from '../table/model/write.js';
import {
  CommittedOutputs,
  type CommittedRun,
  digestInputs,
  digestOptions,
  type MapCommand,
} from './committed-outputs.js';
import { withReports, withTagBeside } from './files.js';
import { datasetNameFor, isFolder, type PendingOutput, pendingOutput } from './output-file.js';

interface MapOptions extends Omit<RunOptions, 'inputs' | 'outputs'> {
  readonly inputs: ReadonlyMap<string, readonly InputFile[]>;
  /** Its path is a file, or a folder in which the outputs get their dataset names. */
  readonly output: OutputFile;
  readonly now: string;
  /** Writes the outputs, but commits no state. */
  readonly dryRun?: boolean;
}

/** The `map` command: runs a mapping and, if it passes, commits its state and gives its outputs their names. */
export async function runMap(
  mapping: Mapping,
  options: MapOptions,
  openScratch: OpenScratch,
): Promise<RunResult> {
  if (options.state) return mapWithState(mapping, options, options.state, openScratch);
  const { result, outputs } = await writeOutputs(mapping, options, openScratch);
  for (const { file, name } of outputs) file.keep(name);
  return result;
}

async function mapWithState(
  mapping: Mapping,
  options: MapOptions,
  state: Store,
  openScratch: OpenScratch,
): Promise<RunResult> {
  const committed = new CommittedOutputs(state);
  const finished = await committed.finishInterrupted();
  const command = await describeCommand(mapping, options);
  const interrupted = finished.find(({ target }) => target === command.target);
  // A file in a folder is never replaced, so there an earlier run matters only if this one has just finished it.
  const earlier = interrupted || !command.inFolder ? await committed.findEarlier(command) : undefined;

  if (earlier?.options === command.options && (interrupted || earlier.day === command.day)) {
    const outputs = earlier.files.map(({ output }) => output);
    const written = outputs.reduce((sum, { details }) => sum + details, 0);
    return addNotices({ ...EMPTY_RESULT, outputs, written }, finished, interrupted ? [] : [earlier]);
  }
  if (interrupted && !command.inFolder)
    throw new UsageError(
      `an interrupted run has only now written ${listPaths(interrupted)}, which this one would replace. ` +
        'Send that first, then run this command again',
    );

  const { result, outputs } = await writeOutputs(mapping, options, openScratch);
  if (earlier && !command.inFolder && wouldShrink(earlier, result.outputs))
    throw new UsageError(
      `a run of ${earlier.day} wrote ${listPaths(earlier)} from the same inputs, and the state counts those records ` +
        'as sent, so this run would lose them. Move that away once it is sent, or name another file with -o',
    );
  if (result.status === 'ok' && !options.dryRun) await committed.commit(command, outputs);
  else for (const { file, name } of outputs) file.keep(name);
  return addNotices(result, finished, []);
}

/** Runs the mapping into temporary files. The result has the paths that they will get. */
async function writeOutputs(
  mapping: Mapping,
  options: MapOptions,
  openScratch: OpenScratch,
): Promise<{ result: RunResult; outputs: { file: PendingOutput; name?: string; output: OutputResult }[] }> {
  const { output, now } = options;
  const pending = pendingOutputs(mapping, output.path);
  const inputs = Object.fromEntries(
    [...options.inputs].map(([name, files]) => [name, files.map(withTagBeside)]),
  );
  const outputs = Object.fromEntries(
    [...pending].map(([name, { path, inFolder }]) => [
      name,
      { ...output, path, kind: inFolder ? undefined : kindOfName(output.path) },
    ]),
  );
  const result = await withReports(options.reportFolder, () =>
    runMapping(mapping, { ...options, inputs, outputs }, openScratch),
  );
  const named = result.outputs.map((written) => {
    const file = pending.get(written.name) as PendingOutput;
    const name = datasetNameFor(file, written, now);
    return { file, name, output: { ...written, path: file.finalPath(name) } };
  });
  return { result: { ...result, outputs: named.map((each) => each.output) }, outputs: named };
}

async function describeCommand(mapping: Mapping, options: MapOptions): Promise<MapCommand> {
  const { output, settings, onError, table, allowRepeat } = options;
  return {
    target: resolve(output.path),
    inFolder: namesFolder(output.path),
    inputs: await digestInputs(mapping.id, options.inputs),
    options: digestOptions([settings, onError, table, allowRepeat, output.encoding, output.framing]),
    day: options.now.slice(0, 10),
  };
}

/** Whether an output would replace one with more records. A list may shrink, since it is whole in itself. */
function wouldShrink({ files }: CommittedRun, outputs: readonly OutputResult[]): boolean {
  return outputs.some(({ name, details, replacesList }) =>
    files.some(({ output }) => output.name === name && output.details > details && !replacesList),
  );
}

/** Warns of the earlier runs that this one has finished, and of those that it repeats. */
function addNotices(
  result: RunResult,
  finished: readonly CommittedRun[],
  repeated: readonly CommittedRun[],
): RunResult {
  const notices = new Findings();
  const warn = (run: CommittedRun, code: string, message: string): void =>
    notices.add({ file: listPaths(run) }, { severity: 'warning', code, message });
  for (const run of finished)
    warn(
      run,
      'interrupted-run-finished',
      `the run of ${run.day} was interrupted, and this is its output: send it`,
    );
  for (const run of repeated)
    warn(
      run,
      'already-written',
      'the same command wrote it today, so it is left as it is and nothing was run. Send it only once',
    );
  return {
    ...result,
    findings: [...notices.kept, ...result.findings],
    findingCounts: [...notices.counts(), ...result.findingCounts],
  };
}

function listPaths({ files }: CommittedRun): string {
  return files.map(({ output }) => output.path).join(' and ');
}

function namesFolder(target: string): boolean {
  return isFolder(target) || target.endsWith('/');
}

/** If the target is a file, the first output goes there, and each further one beside it with its name added. */
function pendingOutputs(mapping: Mapping, target: string): Map<string, PendingOutput> {
  const names = Object.keys(mapping.outputs);
  const inFolder = namesFolder(target);
  if (!inFolder && Object.values(mapping.outputs).filter((output) => !output.omitEmpty).length > 1)
    throw new UsageError(`${mapping.id} writes ${names.join(' and ')}, so -o must name a folder`);
  const extension = extname(target);
  const beside = (name: string): string =>
    `${target.slice(0, target.length - extension.length)}.${name}${extension}`;
  return new Map(
    names.map((name, index) => [name, pendingOutput(index === 0 || inFolder ? target : beside(name))]),
  );
}
