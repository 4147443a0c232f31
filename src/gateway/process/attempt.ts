import { wallTime } from '../../common/values/dates.js';
import type { InputFile } from '../../engine/mapping/options.js';
import { failedResult } from '../../engine/results/faults.js';
import { inWorkFolder, openArchive, type Archive } from '../../storage/archive/archive.js';
import type { FileRow } from '../../storage/database/tables.js';
import { copyState, type StateCopy } from '../../storage/ledger/state.js';
import type { Route } from '../routes/route.js';
import type { RouteContext } from '../route-context.js';
import { isPermanent, type Input } from './inputs.js';
import type { Translation } from './distribute.js';
import type { Job } from './job.js';

/** An input, and the path at which the archive has lent its content. */
interface LentFile {
  readonly file: FileRow;
  readonly path: string;
}

export interface Attempt extends Translation {
  /** An output whose path is among these is an input that is passed on unchanged. */
  readonly lent: readonly LentFile[];
  /** The mapping's state with the run's changes, which are still to be saved. */
  readonly state?: StateCopy;
}

/** Translates inputs on a worker thread, without changing anything. The files that it made last while `use` runs. */
export function attempt<T>(
  context: RouteContext,
  inputs: readonly Input[],
  onError: Job['onError'],
  use: (attempt: Attempt) => Promise<T>,
): Promise<T> {
  const { home, ledger, route } = context;
  const { mapping, format, answers, settings, from, to } = route;
  return inWorkFolder(context.lease, async (folder) => {
    const state = route.state === undefined ? undefined : await copyState(ledger, route.state, folder);
    const now = wallTime(context.now(), context.config.timeZone);
    const job = {
      mapping,
      format,
      answers,
      settings,
      from,
      to,
      onError,
      now,
      folder,
      statePath: state?.path,
    };
    return withInputs(openArchive(home), inputs, async (lent) => {
      const translation = await context.workers
        .run('translate', { ...job, inputs: groupByInput(route, lent) })
        .catch((error: unknown): Translation => {
          if (!isPermanent(error)) throw error;
          const name = inputs[0]?.file.name ?? route.name;
          return { result: failedResult(name, 'not-translated', error.message), outputs: [] };
        });
      return use({ ...translation, lent, state });
    });
  });
}

/** Borrows every input from the archive at once, for as long as `use` runs. */
function withInputs<T>(
  archive: Archive,
  inputs: readonly Input[],
  use: (lent: LentFile[]) => Promise<T>,
): Promise<T> {
  const lent: LentFile[] = [];
  function borrowNext(): Promise<T> {
    const file = inputs[lent.length]?.file;
    if (!file) return use(lent);
    return archive.withFile(file, (path) => {
      lent.push({ file, path });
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
  for (const { file, path } of lent) {
    const tagCount = file.tagCount ?? undefined;
    (byName[file.label] ??= []).push({ path, name: file.name, tagCount, encoding, framing });
  }
  return byName;
}
