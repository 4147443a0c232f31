import { getSystemErrorMap } from 'node:util';
import type { EndpointConfig } from '../../config/route.js';

const FIRST_WAIT_MS = 1_000;
/** Trying a folder costs nothing, while a partner's server may lock out a client that insists. */
const LONGEST_WAIT_MS = { folder: 15_000, remote: 300_000 } as const;

/** When to try again after so many failures in a row. It never gives up. */
export function nextAttemptAt(now: Date, failures: number, { remote }: EndpointConfig = {}): string {
  const longest = LONGEST_WAIT_MS[remote === undefined ? 'folder' : 'remote'];
  return new Date(now.getTime() + Math.min(FIRST_WAIT_MS * 2 ** (failures - 1), longest)).toISOString();
}

/** A time further off than any back-off was set by a clock that has since been put back. */
export function hasComeDue(dueAt: string | null, now: Date): boolean {
  const waitMs = dueAt === null ? 0 : Date.parse(dueAt) - now.getTime();
  return waitMs <= 0 || waitMs > LONGEST_WAIT_MS.remote;
}

/** The cause in words, without the paths of temporary files, so that the same trouble reads the same each time. */
export function describeError(error: unknown): string {
  const { errno = 0, path, message = String(error) } = error as Partial<NodeJS.ErrnoException>;
  return (path && getSystemErrorMap().get(errno)?.[1]) || message;
}
