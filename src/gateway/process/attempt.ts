import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { wallTime } from '../../common/values/dates.js';
import { homePath } from '../../config/home.js';
import type { InputFile } from '../../engine/mapping/options.js';
import { failedResult } from '../../engine/results/faults.js';
import { inWorkFolder, openArchive, type Archive } from '../../storage/archive/archive.js';
import { updateCopy } from '../../storage/ledger/state-copy.js';
import type { Route } from '../routes/route.js';
import type { RouteContext } from '../route-context.js';
import { isPermanent, type Input } from './inputs.js';
import type { Translation } from './distribute.js';
import type { Job } from './job.js';

/** An input, and the path at which the archive has lent its content. */
interface LentFile extends Input {
  readonly path: string;
}

export interface Attempt extends Translation {
  /** An output whose path is among these is an input that is passed on unchanged. */
  readonly lent: readonly LentFile[];
  /** The change file with what the run did to the mapping's state, which is still to be saved. */
  readonly changeFile?: string;
}

/** Translates inputs on a worker thread, without changing anything. The files that it made last while `use` runs. */
export function attempt<T>(
  context: RouteContext,
  inputs: readonly Input[],
  options: Pick<Job, 'onError' | 'allowRepeat'>,
  use: (attempt: Attempt) => Promise<T>,
): Promise<T> {
  const { home, route } = context;
  const { mapping, format, answers, settings, from, to } = route;
  return inWorkFolder(context.lease, async (folder) => {
    const state = await prepareState(context, folder);
    const now = wallTime(context.now(), context.config.timeZone);
    const job = {
      mapping,
      format,
      answers,
      settings,
      from,
      to,
      ...options,
      now,
      folder,
      state,
    };
    return withInputs(openArchive(home), inputs, async (lent) => {
      const translation = await context.workers
        .run('translate', { ...job, inputs: groupByInput(route, lent) })
        .catch((error: unknown): Translation => {
          if (!isPermanent(error)) throw error;
          const name = inputs[0]?.file.name ?? route.name;
          return { result: failedResult(name, 'not-translated', error.message), outputs: [] };
        });
      return use({ ...translation, lent, changeFile: state?.changeFile });
    });
  });
}

async function prepareState(
  { home, ledger, route, lease }: RouteContext,
  folder: string,
): Promise<Job['state']> {
  if (route.state === undefined) return undefined;
  // With several nodes each lease has a copy of its own, since a node that was paused may still write to its copy.
  const copies = lease.id === null ? homePath(home, 'stateCopies') : lease.workFolder;
  if (lease.id === null) await mkdir(copies, { recursive: true, mode: 0o700 });
  return { copy: await updateCopy(ledger, route.state, copies), changeFile: join(folder, 'changes') };
}

/** Borrows every input from the archive at once, for as long as `use` runs. */
function withInputs<T>(
  archive: Archive,
  inputs: readonly Input[],
  use: (lent: LentFile[]) => Promise<T>,
): Promise<T> {
  const lent: LentFile[] = [];
  function borrowNext(): Promise<T> {
    const input = inputs[lent.length];
    if (!input) return use(lent);
    return archive.withFile(input.file, (path) => {
      lent.push({ ...input, path });
      return borrowNext();
    });
  }
  return borrowNext();
}

/** The files by the name of their input. A scheduled batch names every input, even one that has no file. */
function groupByInput(route: Route, lent: readonly LentFile[]): Record<string, InputFile[]> {
  const { encoding, framing } = route.from;
  const byName: Record<string, InputFile[]> = {};
  if (route.collate) for (const { name } of route.inputs) byName[name] = [];
  for (const { file, path, edits } of lent) {
    const tagCount = file.tagCount ?? undefined;
    (byName[file.label] ??= []).push({ path, name: file.name, tagCount, encoding, framing, edits });
  }
  return byName;
}
