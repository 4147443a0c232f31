import type { Stats } from 'node:fs';
import { access, constants, lstat, open, unlink } from 'node:fs/promises';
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

export function entryOf(name: string, stats: Stats): FileEntry {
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

/** Makes a file's content, or a folder's names, survive a power cut. */
export async function sync(path: string, mode?: number): Promise<void> {
  const handle = await open(path, 'r');
  try {
    // Some network shares have no modes, or cannot sync a folder.
    if (mode !== undefined) await handle.chmod(mode).catch(unless('EPERM', 'ENOTSUP'));
    await handle.sync().catch(unless('EINVAL'));
  } finally {
    await handle.close();
  }
}

function unless(...codes: string[]): (error: unknown) => void {
  return (error) => {
    if (!hasCode(error, ...codes)) throw error;
  };
}
