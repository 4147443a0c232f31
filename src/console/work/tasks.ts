import type { Catalog } from '../../catalog/catalog.js';
import { checkFile } from '../../tools/check.js';
import { detectFile } from '../../tools/detect.js';
import type { InputFile } from '../../engine/mapping/options.js';
import { createPager, type Page, type PageRequest } from '../../tools/inspect/page.js';
import { createRepairTasks, type RepairTasks } from '../../tools/repair/repair.js';
import type { Author, Correction } from '../../engine/mapping/state-editor.js';
import type { Decision } from '../../storage/ledger/audit.js';
import type { Checked } from '../shapes/results.js';
import type { ShownState, StateKind } from '../shapes/states.js';

interface CheckRequest {
  readonly file: InputFile;
  /** Without it, the format that fits best. */
  readonly format?: string;
  /** Wall time. */
  readonly now: string;
}

interface SignedChange extends StateKind {
  readonly author: Author;
  readonly decision: Decision;
}

/** A state can be large, so it is read on a thread too. Each change gives the line that describes it. */
export interface StateTasks {
  showState(task: StateKind & { key?: string }): Promise<ShownState>;
  correctState(task: SignedChange & { key: string; correction: Correction }): Promise<string>;
  loadState(task: SignedChange & { path: string; replace: boolean }): Promise<string>;
}

/** The console's work on the contents of files, which would stall the gateway if the main thread did it. */
export interface ConsoleTasks extends RepairTasks, StateTasks {
  page(request: PageRequest): Promise<Page>;
  check(request: CheckRequest): Promise<Checked>;
}

export async function createConsoleTasks(
  catalog: Catalog,
  scratchFolder: string,
): Promise<Omit<ConsoleTasks, keyof StateTasks>> {
  const readPage = createPager(scratchFolder, await catalog.formats());
  return {
    ...createRepairTasks(catalog),
    page: async (request) => readPage(request),
    check: (request) => check(request, catalog),
  };
}

async function check({ file, format: given, now }: CheckRequest, catalog: Catalog): Promise<Checked> {
  const detection = given === undefined ? detectFile(file.path, await catalog.formats()) : null;
  const format = given ?? detection?.formats[0] ?? null;
  const result = format === null ? null : checkFile(await catalog.format(format), file, { now });
  return { format, detection, result, findings: result?.findings ?? [] };
}
