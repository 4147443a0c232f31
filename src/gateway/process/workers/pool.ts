import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import type { Answer, Request, Tasks } from './tasks.js';

/** More than there are cores, so that a few huge files leave room for the small ones. */
const MOST_WORKERS = availableParallelism() + 4;

/** Records die young, so the usual 48 MB for new objects would only add to each thread's footprint. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 12 };

/** A task failed. `lasting`: the file or the config is at fault, so that trying again will not help. */
export class TaskFailed extends Error {
  constructor(
    message: string,
    readonly lasting: boolean,
  ) {
    super(message);
  }
}

/** Threads for the work that would stall the main one. They are kept warm, and each does one task at a time. */
export class Workers {
  private readonly all = new Set<Worker>();
  private readonly idle: Worker[] = [];
  private readonly waiting: (() => void)[] = [];
  private keepsSpare = false;

  constructor(
    private readonly entry: URL,
    private readonly workerData: object,
  ) {}

  /** From now on one worker stands ready, so that no file waits for a thread to start. */
  warmUp(): void {
    this.keepsSpare = true;
    this.standBy();
  }

  /** Starts a worker for a task that is about to come, unless one is idle. */
  standBy(): void {
    if (this.idle.length === 0 && this.all.size < MOST_WORKERS) this.idle.push(this.start());
  }

  async run<Name extends keyof Tasks>(
    task: Name,
    argument: Parameters<Tasks[Name]>[0],
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    while (this.idle.length === 0 && this.all.size >= MOST_WORKERS) {
      await new Promise<void>((resolve) => this.waiting.push(resolve));
    }
    const worker = this.idle.pop() ?? this.start();
    if (this.keepsSpare) this.warmUp();
    try {
      const answer = await ask(worker, { task, argument });
      this.idle.push(worker);
      if ('failure' in answer) throw new TaskFailed(answer.failure, answer.lasting);
      return answer.value as Awaited<ReturnType<Tasks[Name]>>;
    } finally {
      this.waiting.shift()?.();
    }
  }

  async close(): Promise<void> {
    await Promise.all(Array.from(this.all, (worker) => worker.terminate()));
  }

  private start(): Worker {
    const worker = new Worker(this.entry, { workerData: this.workerData, resourceLimits: RESOURCE_LIMITS });
    const drop = (): void => {
      this.all.delete(worker);
      if (this.idle.includes(worker)) this.idle.splice(this.idle.indexOf(worker), 1);
    };
    this.all.add(worker.on('error', drop).on('exit', drop));
    return worker;
  }
}

function ask(worker: Worker, request: Request): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const onAnswer = (answer: Answer): void => {
      worker.off('error', onDeath).off('exit', onDeath);
      resolve(answer);
    };
    const onDeath = (cause: NodeJS.ErrnoException | number): void => {
      const how = typeof cause === 'number' ? `exit code ${cause}` : (cause.code ?? cause.name);
      reject(new TaskFailed(`the thread that worked on it died (${how})`, true));
    };
    worker.once('message', onAnswer).once('error', onDeath).once('exit', onDeath).postMessage(request);
  });
}
