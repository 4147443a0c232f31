import { randomBytes } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fillDatasetName } from '../format/model/files.js';
import { UsageError } from '../common/errors/errors.js';
import type { OutputResult } from '../engine/results/result.js';

/** The output that `-o` names. A command writes to the temporary `path`, which is renamed only if all goes well. */
export interface PendingOutput {
  readonly path: string;
  /** Whether `-o` named a folder, so that `finalPath` needs a dataset name. */
  readonly inFolder: boolean;
  /** Where the file will stand. In a folder, a name that is taken is refused. */
  finalPath(datasetName?: string): string;
  /** Gives the file its final name, and returns its path. */
  keep(datasetName?: string): string;
  /** Does nothing after `keep`, so it can stand in a `finally`. */
  discard(): void;
  /** Keeps the temporary file from being removed when the process ends. */
  spare(): void;
}

export function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** Refuses an `-o` that names the input, for a command whose output is another kind of file. */
export function refuseReplacing(input: string, target: string): void {
  const from = statSync(input, { throwIfNoEntry: false });
  const to = statSync(target, { throwIfNoEntry: false });
  if (from?.isFile() && from.dev === to?.dev && from.ino === to.ino)
    throw new UsageError(`-o names the input, ${input}, which would be lost; name another file`);
}

export function pendingOutput(target: string): PendingOutput {
  if (target.endsWith('/')) mkdirSync(target, { recursive: true });
  const inFolder = isFolder(target);
  const parent = isDevice(target) ? tmpdir() : dirname(followLink(target));
  const folder = inFolder ? target : parent;
  if (!isFolder(folder)) throw new UsageError(`there is no folder ${folder} to write ${basename(target)} in`);
  const path = join(folder, `.crossdock-${process.pid}-${randomBytes(4).toString('hex')}.tmp`);
  const discard = (): void => rmSync(path, { force: true });
  process.once('exit', discard);

  const finalPath = (datasetName?: string): string => {
    if (!inFolder) return target;
    if (datasetName === undefined)
      throw new UsageError(`this layout has no dataset name, so -o must name a file`);
    const named = join(target, datasetName);
    if (existsSync(named)) throw new UsageError(`${named} exists already; to replace it, name it with -o`);
    return named;
  };
  const keep = (datasetName?: string): string => {
    const final = finalPath(datasetName);
    placeFile(path, final);
    return final;
  };
  return { path, inFolder, finalPath, keep, discard, spare: () => process.off('exit', discard) };
}

/** A rename would replace a device or a pipe, such as /dev/stdout, and a link where the file behind it is meant. */
export function placeFile(temporary: string, target: string): void {
  if (isDevice(target)) writeFileSync(target, readFileSync(temporary));
  else renameSync(temporary, followLink(target));
}

function isDevice(path: string): boolean {
  const found = statSync(path, { throwIfNoEntry: false });
  return found !== undefined && !found.isDirectory() && !found.isFile();
}

function followLink(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}

/** The name to `keep` an output under, where `-o` named a folder. */
export function datasetNameFor(
  { inFolder }: PendingOutput,
  { datasetName, nameParts }: Pick<OutputResult, 'datasetName' | 'nameParts'>,
  now: string,
): string | undefined {
  return inFolder && datasetName !== undefined ? fillDatasetName(datasetName, now, nameParts) : undefined;
}
