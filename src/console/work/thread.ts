import type { Worker } from 'node:worker_threads';
import { HttpError } from '../errors.js';
import type { Answer, Question, Tasks } from './tasks.js';

/** A thread that runs `serveConsoleTasks`. Unlike the gateway's workers, it can be stopped in the middle of a task. */
export class TaskThread {
  hasEnded = false;
  private asked = 0;
  private readonly waiting = new Map<number, (answer: Answer) => void>();

  constructor(private readonly worker: Worker) {
    const end = (error: unknown): void => {
      this.hasEnded = true;
      for (const [id, settle] of this.waiting) settle({ id, error });
    };
    worker.on('message', (answer: Answer) => this.waiting.get(answer.id)?.(answer));
    worker.on('error', end).on('exit', () => end(new HttpError(503, 'the work was stopped; try again')));
  }

  async ask<Name extends keyof Tasks>(
    task: Name,
    argument: Parameters<Tasks[Name]>[0],
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const id = ++this.asked;
    const answer = await new Promise<Answer>((settle) => {
      this.waiting.set(id, settle);
      this.worker.postMessage({ id, task, argument } satisfies Question);
    });
    this.waiting.delete(id);
    if ('refusal' in answer) throw new HttpError(400, answer.refusal);
    if ('error' in answer) throw answer.error;
    return answer.value as Awaited<ReturnType<Tasks[Name]>>;
  }

  async stop(): Promise<void> {
    this.hasEnded = true;
    await this.worker.terminate();
  }
}
