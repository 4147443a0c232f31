import type { MessagePort } from 'node:worker_threads';
import { FileError, UsageError, LayoutError } from '../../../common/errors/errors.js';
import type { Catalog } from '../../../catalog/catalog.js';
import type { DestinationPgp, SourcePgp } from '../../../config/pgp.js';
import { PgpError, sealFile, unsealFile } from '../../envelopes/pgp/index.js';
import { describeError } from '../../runtime/retry.js';
import { performJob, type Job, type Translation } from '../job.js';

interface PgpTask<Pgp> {
  readonly pgp: Pgp;
  readonly from: string;
  readonly to: string;
}

/** What a worker thread can be asked to do. Arguments and results are plain data. */
export interface Tasks {
  translate(job: Job): Promise<Translation>;
  seal(task: PgpTask<DestinationPgp>): Promise<void>;
  unseal(task: PgpTask<SourcePgp>): Promise<void>;
}

export interface Request {
  readonly task: keyof Tasks;
  readonly argument: unknown;
}

export type Answer = { readonly value: unknown } | { readonly failure: string; readonly lasting: boolean };

/** The main loop of a worker thread. */
export function serveTasks(port: MessagePort, home: string, catalog: Catalog): void {
  const tasks: Tasks = {
    translate: (job) => performJob(job, catalog),
    seal: ({ pgp, from, to }) => sealFile(home, pgp, from, to),
    unseal: ({ pgp, from, to }) => unsealFile(home, pgp, from, to),
  };
  port.on('message', ({ task, argument }: Request) => {
    tasks[task](argument as never).then(
      (value) => port.postMessage({ value } satisfies Answer),
      (error: unknown) => port.postMessage(failureOf(error)),
    );
  });
}

const WORDED_FOR_USERS = [UsageError, LayoutError, FileError, PgpError];
const OF_THE_MACHINE =
  /^(ENOSPC|EDQUOT|EFBIG|EIO|EROFS|EACCES|EMFILE|ENFILE|ENOMEM|ESTALE|SQLITE_(FULL|IOERR|CANTOPEN))/;

function failureOf(error: unknown): Answer {
  const { code, name = 'error', stack = '' } = Object(error) as Partial<NodeJS.ErrnoException>;
  if (OF_THE_MACHINE.test(String(code))) return { failure: describeError(error), lasting: false };
  if (WORDED_FOR_USERS.some((kind) => error instanceof kind))
    return { failure: describeError(error), lasting: true };
  if (code === 'ENOENT')
    return { failure: 'a file that it needs is missing from the archive', lasting: true };
  // The message of an error that nobody foresaw may quote a record.
  const place = /^\s+at .*?([^/]+:\d+):\d+\)?$/m.exec(stack)?.[1] ?? 'an unknown place';
  const advice = 'run "crossdock map" or "crossdock check" on the archived file to see its message';
  return { failure: `an unexpected ${name} at ${place}; ${advice}`, lasting: true };
}
