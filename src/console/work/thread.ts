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
