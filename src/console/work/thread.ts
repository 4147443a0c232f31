import type { Logger } from 'pino';
import { TaskFailed, Workers } from '../../gateway/process/workers/pool.js';
import { ArchiveDamaged } from '../../storage/archive/archive.js';
import { HttpError } from '../replies.js';
import type { ConsoleTasks } from './tasks.js';

/** A single thread, so that closing it stops one user's work and nobody else's. */
export type TaskThread = Workers<ConsoleTasks>;

export function createTaskThread(entry: URL, workerData: object): TaskThread {
  return new Workers<ConsoleTasks>(entry, workerData, 1);
}

/** Lends a thread for one long task, so that it holds up no other user. */
export async function withThread<T>(
  { startThread, log }: { startThread(): TaskThread; log: Logger },
  use: (thread: TaskThread) => Promise<T>,
): Promise<T> {
  const thread = startThread();
  try {
    return await orHttpError(use(thread), log);
  } finally {
    await thread.close();
  }
}

/** Awaits work on a file, and turns its failure into the console's answer. */
export async function orHttpError<T>(task: Promise<T>, log: Logger): Promise<T> {
  try {
    return await task;
  } catch (error) {
    if (error instanceof ArchiveDamaged) throw new HttpError(410, error.message);
    if (!(error instanceof TaskFailed)) throw error;
    if (error.kind === 'input') throw new HttpError(400, error.message);
    if (error.kind === 'machine') throw new HttpError(503, error.message);
    log.error(`the console's thread failed: ${error.message}`);
    throw error;
  }
}
