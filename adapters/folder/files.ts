import type { Stats } from 'node:fs';
import { access, constants, lstat, unlink } from 'node:fs/promises';
import { syncPath } from '../../src/common/io/sync.js';
import { MAX_BACK_OFF_MS, type FileEntry, type Traits } from '../../src/gateway/transport.js';

export const FOLDER_TRAITS: Traits = {
  canRename: true,
  absenceProvesRename: true,
  resumesReads: false,
  pollMs: 2_000,
  nameWaitMs: 500,
  maxBackOffMs: MAX_BACK_OFF_MS.local,
};

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? '');
}

export function toEntry(name: string, stats: Stats): FileEntry {
  return { name, size: stats.size, modifiedMs: Math.floor(stats.mtimeMs) };
}

/** `undefined` only if the folder is there and the file is not: a missing folder proves nothing, and throws. */
export async function lookUp(folder: string, path: string | Buffer): Promise<Stats | undefined> {
  try {
    return await lstat(path);
  } catch (error) {
    if (!hasCode(error, 'ENOENT')) throw error;
    await access(folder, constants.X_OK);
    return undefined;
  }
}

export async function removeFrom(folder: string, path: string | Buffer): Promise<void> {
  try {
    await unlink(path);
  } catch (error) {
    if (!hasCode(error, 'ENOENT')) throw error;
  }
  await sync(folder);
}

/** Any folder of a route may be on a network share. */
export function sync(path: string, mode?: number): Promise<void> {
  return syncPath(path, { mode, mayBeShare: true });
}
