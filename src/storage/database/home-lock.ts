import Database from 'better-sqlite3';
import { UsageError } from '../../common/errors/errors.js';
import { homePath } from '../../config/home.js';

/** Long enough for a process that has just been killed to be gone. */
const WAIT_MS = 2_000;

/**
 * Keeps a second gateway out of a home, and gives the function that unlocks it. It is a lock of the operating system,
 * taken through SQLite, so it ends with the process however that dies.
 */
export function lockHome(home: string): () => void {
  const lock = new Database(homePath(home, 'lock'), { timeout: WAIT_MS });
  try {
    lock.pragma('journal_mode = MEMORY');
    lock.exec('begin exclusive');
  } catch (error) {
    lock.close();
    if ((error as { code?: string }).code !== 'SQLITE_BUSY') throw error;
    throw new UsageError(`another gateway is already running on ${home}`);
  }
  return () => lock.close();
}
