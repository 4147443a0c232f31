import type { MessagePort } from 'node:worker_threads';
import type { Catalog } from '../../catalog/catalog.js';
import { checkFile } from '../../tools/check.js';
import { detectFile } from '../../tools/detect.js';
import { UsageError, LayoutError } from '../../common/errors/errors.js';
import type { InputFile } from '../../engine/mapping/options.js';
import { RecordFileError } from '../../record/errors.js';
import { createPager, type Page, type PageRequest } from '../../tools/inspect/page.js';
import type { Checked } from '../shapes/results.js';

interface CheckRequest {
  readonly file: InputFile;
  /** Without it, the format that fits best. */
  readonly format?: string;
  /** Wall time. */
  readonly now: string;
}

/** The console's work on the contents of files, which would stall the gateway if the main thread did it. */
export interface Tasks {
  page(request: PageRequest): Promise<Page>;
  check(request: CheckRequest): Promise<Checked>;
}

export interface Question {
  readonly id: number;
  readonly task: keyof Tasks;
  readonly argument: unknown;
}

export type Answer = { readonly id: number } & (
  { readonly value: unknown } | { readonly refusal: string } | { readonly error: unknown }
);

/** The main loop of a console's thread. */
export function serveConsoleTasks(port: MessagePort, catalog: Catalog, scratchFolder: string): void {
  const pageOf = createPager(scratchFolder);
  const tasks: Tasks = {
    page: async (request) =>
      pageOf(request, request.format ? await catalog.format(request.format) : undefined),
    check: (request) => check(request, catalog),
  };
  port.on('message', ({ id, task, argument }: Question) => {
    const answer = (outcome: Answer): void => port.postMessage(outcome);
    tasks[task](argument as never).then(
      (value) => answer({ id, value }),
      (error: Error) => answer(isForUsers(error) ? { id, refusal: error.message } : { id, error }),
    );
  });
}

function isForUsers(error: Error): boolean {
  return [UsageError, LayoutError, RecordFileError].some((kind) => error instanceof kind);
}

async function check({ file, format: given, now }: CheckRequest, catalog: Catalog): Promise<Checked> {
  const detection = given === undefined ? detectFile(file.path, await catalog.formats()) : null;
  const format = given ?? detection?.formats[0] ?? null;
  const result = format === null ? null : checkFile(await catalog.format(format), file, { now });
  return { format, detection, result, findings: result?.findings ?? [] };
}
