/**
 * Once `map` has committed its state, its outputs cannot be made again: the state counts them as sent. So it commits
 * a note of them too, by which a later run finishes renaming them, and knows not to write over them.
 */
import { createHash } from 'node:crypto';
import { createReadStream, existsSync, rmSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UsageError } from '../common/errors/errors.js';
import { syncPath } from '../common/io/sync.js';
import type { InputFile } from '../engine/mapping/options.js';
import type { OutputResult } from '../engine/results/result.js';
import type { Collection, Store } from '../engine/state/store.js';
import { type PendingOutput, placeFile } from './output-file.js';

/** One `map` command, as far as it decides what is written. */
export interface MapCommand {
  /** What `-o` names, as an absolute path. */
  readonly target: string;
  readonly inFolder: boolean;
  /** A digest of the mapping and the content of its inputs. Not set if there is no file to go by. */
  readonly inputs?: string;
  /** A digest of its settings and flags. */
  readonly options: string;
  readonly day: string;
}

/** Sites have these in their state: only add optional fields. */
export interface CommittedRun extends MapCommand {
  readonly files: readonly CommittedFile[];
}

interface CommittedFile {
  readonly temporary: string;
  readonly sha256: string;
  /** Its path is absolute. */
  readonly output: OutputResult;
}

export async function digestInputs(
  mapping: string,
  inputs: ReadonlyMap<string, readonly InputFile[]>,
): Promise<string | undefined> {
  const parts = [];
  for (const [name, files] of inputs)
    for (const { path } of files) parts.push(`${name} ${await digestFile(path)}`);
  if (parts.length === 0) return undefined;
  return createHash('sha256')
    .update([mapping, ...parts.sort()].join('\n'))
    .digest('hex');
}

export function digestOptions(options: readonly unknown[]): string {
  return createHash('sha256').update(JSON.stringify(options)).digest('hex');
}

/** The last committed run for each `-o`. */
export class CommittedOutputs {
  private readonly runs: Collection<CommittedRun>;

  constructor(private readonly state: Store) {
    this.runs = state.collection('map-outputs');
  }

  /** Gives their names to the files that earlier runs committed and did not rename. Returns those runs. */
  async finishInterrupted(): Promise<CommittedRun[]> {
    const finished = [];
    for (const [, run] of this.runs.entries()) {
      const left = run.files.filter(({ temporary }) => existsSync(temporary));
      for (const file of left) {
        if ((await digestFile(file.temporary)) !== file.sha256)
          throw new Error(`${file.temporary} was to become ${file.output.path}, and has been changed since`);
        await place(file, run);
      }
      if (left.length > 0) finished.push(run);
    }
    return finished;
  }

  /** The run that wrote to this target from these inputs, if any of its files is still there as it was written. */
  async findEarlier({ target, inputs }: MapCommand): Promise<CommittedRun | undefined> {
    const run = this.runs.get(target);
    if (inputs === undefined || run?.inputs !== inputs) return undefined;
    for (const { output, sha256 } of run.files) if ((await digestFile(output.path)) === sha256) return run;
    return undefined;
  }

  /** Commits the state, and then renames the files. A crash in between leaves files to rename, and none to make twice. */
  async commit(
    command: MapCommand,
    outputs: readonly { readonly file: PendingOutput; readonly output: OutputResult }[],
  ): Promise<void> {
    const files: CommittedFile[] = [];
    for (const { file, output } of outputs) {
      await syncPath(dirname(file.path), { mayBeShare: true });
      const sha256 = (await digestFile(file.path)) ?? '';
      files.push({
        temporary: resolve(file.path),
        sha256,
        output: { ...output, path: resolve(output.path) },
      });
    }
    for (const [target, run] of this.runs.entries())
      if (!run.files.some(({ output }) => existsSync(output.path))) this.runs.delete(target);
    if (files.length > 0) this.runs.set(command.target, { ...command, files });
    this.state.commit();
    for (const { file } of outputs) file.spare();
    for (const file of files) await place(file, command);
  }
}

async function place({ temporary, output }: CommittedFile, { inFolder }: MapCommand): Promise<void> {
  try {
    if (inFolder && existsSync(output.path)) throw new UsageError('a file of that name exists already');
    placeFile(temporary, output.path);
  } catch (cause) {
    const why = cause instanceof Error ? cause.message : String(cause);
    throw new Error(
      `cannot write ${output.path} (${why}). The state counts it as sent, so it is kept as ${temporary}, ` +
        'and the next run with this state renames it',
      { cause },
    );
  }
  // A file that went to a device was copied, and must not go there again.
  rmSync(temporary, { force: true });
  await syncPath(dirname(temporary), { mayBeShare: true });
}

/** Returns `undefined` for what is not a plain file, since reading a pipe would use it up. */
async function digestFile(path: string): Promise<string | undefined> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
  const hash = createHash('sha256');
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(chunk as Buffer);
  return hash.digest('hex');
}
