import { getSystemErrorMap } from 'node:util';
import { MAX_BACK_OFF_MS } from './transport.js';

const FIRST_WAIT_MS = 1_000;

/** When to try again after so many failures in a row. It never gives up. */
export function nextAttemptAt(
  now: Date,
  failures: number,
  maxWaitMs: number = MAX_BACK_OFF_MS.local,
): string {
  return new Date(now.getTime() + Math.min(FIRST_WAIT_MS * 2 ** (failures - 1), maxWaitMs)).toISOString();
}

/** A time further off than any back-off counts as due: the clock must have been put back since it was set. */
export function hasComeDue(dueAt: string | null, now: Date): boolean {
  const waitMs = dueAt === null ? 0 : Date.parse(dueAt) - now.getTime();
  return waitMs <= 0 || waitMs > MAX_BACK_OFF_MS.remote;
}

/** The cause in words, without the paths of temporary files, so that the same failure reads the same each time. */
export function describeError(error: unknown): string {
  const { errno = 0, path, message = String(error) } = error as Partial<NodeJS.ErrnoException>;
  return (path && getSystemErrorMap().get(errno)?.[1]) || message;
}
