import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import { FileError, LayoutError, UsageError } from '../../../common/errors/errors.js';
import { describeThrown } from '../../../common/errors/thrown.js';
import { describeError } from '../../retry.js';
import type { GatewayTasks } from './tasks.js';

/** There are more threads than cores, so that a few huge files leave room for the small ones. */
const MOST_THREADS = availableParallelism() + 4;

const POOL_OPTIONS = {
  minThreads: 1,
  idleTimeout: Infinity,
  // With atomics an idle thread blocks its event loop, and what a task left to finish there would wait.
  atomics: 'disabled',
  recordTiming: false,
  // Records are short-lived, so the usual 48 MB for new objects would only add to each thread's footprint.
  resourceLimits: { maxYoungGenerationSizeMb: 12 },
} as const;

const MACHINE_ERROR_CODES =
  /^(ENOSPC|EDQUOT|EFBIG|EIO|EROFS|EACCES|EMFILE|ENFILE|ENOMEM|ESTALE|SQLITE_(FULL|IOERR|CANTOPEN))/;

/** What a thread can be asked to do, by name. Arguments and results are plain data. */
type TaskSet<Tasks> = Record<keyof Tasks, (argument: never) => Promise<unknown>>;

/**
 * - `input`: the file or the config is at fault.
 * - `machine`: a full disk, a shutdown or the like. Only this kind is worth trying again.
 * - `crash`: an error that nobody foresaw, or the death of the thread.
 */
type FailureKind = 'input' | 'machine' | 'crash';

/** Its message quotes no personal data. */
export class TaskFailed extends Error {
  constructor(
    readonly kind: FailureKind,
    message: string,
  ) {
    super(message);
  }
}

/** An error loses its class on the way between threads, so a failure travels as data. */
type Outcome<T> = { readonly value: T } | { readonly kind: FailureKind; readonly message: string };

/** Runs work that would stall the main thread. Each thread does one task at a time, and its death fails only that. */
export class Workers<Tasks extends TaskSet<Tasks> = GatewayTasks> {
  isClosed = false;
  private pool: Piscina | undefined;
  private running = 0;
  private keepsSpare = false;
  private spareLoaded: Promise<unknown> | undefined;

  /** The default export of `entry` comes from `serveTasks`. No thread starts until one is needed. */
  constructor(
    private readonly entry: URL,
    private readonly workerData: object,
    private readonly maxThreads = MOST_THREADS,
  ) {}

  /** Keeps a spare thread from now on, so that no file waits for one to start. */
  warmUp(): void {
    this.keepsSpare = true;
    this.standBy();
  }

  /** Starts a thread for a task that is about to come, unless one is idle. */
  standBy(): void {
    const threads = this.pool?.threads.length ?? 0;
    if (this.running >= threads && threads < this.maxThreads)
      this.spareLoaded = this.post({}).catch(() => undefined);
  }

  async run<Name extends keyof Tasks>(
    task: Name,
    argument: Parameters<Tasks[Name]>[0],
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    // The pool counts a thread that is loading as busy, and would start yet another.
    await this.spareLoaded;
    const posted = this.post<Awaited<ReturnType<Tasks[Name]>>>({ task, argument });
    if (this.keepsSpare) this.standBy();
    const outcome = await posted;
    if ('value' in outcome) return outcome.value;
    throw new TaskFailed(outcome.kind, outcome.message);
  }

  /** Stops every thread at once, even in the middle of a task. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.pool?.destroy();
  }

  private async post<T>(request: object): Promise<Outcome<T>> {
    const stopped = { kind: 'machine', message: 'the work was stopped; try again' } as const;
    if (this.isClosed) return stopped;
    this.pool ??= this.startPool();
    this.running++;
    try {
      // The entry is named for each task, so that one that fails to load fails the task and does not leave it queued.
      return (await this.pool.run(request, { filename: this.entry.href })) as Outcome<T>;
    } catch (error) {
      if (this.isClosed) return stopped;
      const { code, name, message } = Object(error) as Partial<NodeJS.ErrnoException>;
      const exitCode = /^worker exited with code: (\d+)$/.exec(message ?? '')?.[1];
      const how = exitCode ? `exit code ${exitCode}` : (code ?? name);
      return { kind: 'crash', message: `the thread that worked on it died (${how})` };
    } finally {
      this.running--;
    }
  }

  private startPool(): Piscina {
    // Piscina is loaded here, so that neither a run without files nor the threads themselves pay for it.
    const Pool = createRequire(import.meta.url)('piscina') as typeof Piscina;
    const pool = new Pool({ ...POOL_OPTIONS, maxThreads: this.maxThreads, workerData: this.workerData });
    // A thread that dies while idle has failed no task, and the pool replaces it.
    return pool.on('error', () => undefined);
  }
}

/** Gives the function that a thread's entry exports. A request that names no task only loads the tasks. */
export function serveTasks<Tasks extends TaskSet<Tasks>>(load: () => Promise<Tasks>) {
  let loading: Promise<Tasks> | undefined;
  return async ({ task, argument }: { task?: keyof Tasks; argument: never }): Promise<Outcome<unknown>> => {
    try {
      const tasks = await (loading ??= load());
      return { value: task && (await tasks[task](argument)) };
    } catch (error) {
      return classifyError(error);
    }
  };
}

function classifyError(error: unknown): Outcome<never> {
  const { code } = Object(error) as Partial<NodeJS.ErrnoException>;
  if (MACHINE_ERROR_CODES.test(String(code))) return { kind: 'machine', message: describeError(error) };
  if ([UsageError, LayoutError, FileError].some((known) => error instanceof known))
    return { kind: 'input', message: describeError(error) };
  if (code === 'ENOENT')
    return { kind: 'input', message: 'a file that it needs is missing from the archive' };
  // The message of an unforeseen error may quote a record, so only its location is passed on.
  const advice = 'run "crossdock map" or "crossdock check" on the archived file to see its message';
  return { kind: 'crash', message: `${describeThrown(error)}; ${advice}` };
}
