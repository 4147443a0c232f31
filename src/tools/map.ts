import { extname } from 'node:path';
import { UsageError } from '../common/errors/errors.js';
import type { Mapping } from '../engine/mapping/mapping.js';
import type { InputFile, OutputFile, RunOptions } from '../engine/mapping/options.js';
import { runMapping } from '../engine/mapping/run.js';
import type { RunResult } from '../engine/results/result.js';
import type { OpenScratch } from '../engine/state/store.js';
import { kindOfName } from '../table/model/write.js';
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
  const { output, now, state } = options;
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
    return { file, name, written: { ...written, path: file.finalPath(name) } };
  });
  // State is committed first. A crash in between then leaves a file to rename, and not one that can be made twice.
  if (result.status === 'ok' && !options.dryRun) state?.commit();
  for (const { file, name } of named) file.keep(name);
  return { ...result, outputs: named.map(({ written }) => written) };
}

/** If the target is a file, the first output goes there, and each further one beside it with its name added. */
function pendingOutputs(mapping: Mapping, target: string): Map<string, PendingOutput> {
  const names = Object.keys(mapping.outputs);
  const inFolder = isFolder(target) || target.endsWith('/');
  if (!inFolder && Object.values(mapping.outputs).filter((output) => !output.omitEmpty).length > 1)
    throw new UsageError(`${mapping.id} writes ${names.join(' and ')}, so -o must name a folder`);
  const extension = extname(target);
  const beside = (name: string): string =>
    `${target.slice(0, target.length - extension.length)}.${name}${extension}`;
  return new Map(
    names.map((name, index) => [name, pendingOutput(index === 0 || inFolder ? target : beside(name))]),
  );
}
