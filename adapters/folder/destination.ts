import { constants } from 'node:fs';
import { copyFile, lstat, rename, unlink } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { createKeyedMutex } from '../../src/common/io/mutex.js';
import type { Destination } from '../../src/gateway/transport.js';
import { toEntry, FOLDER_TRAITS, lookUp, removeFrom, sync } from './files.js';

/** The partner may run as another user of the service's group, and nobody else may read. */
const DELIVERED_MODE = 0o640;

/** Node has no rename that refuses to replace, so routes that share a folder check and rename one at a time. */
const withFolderLock = createKeyedMutex();

export function folderDestination(home: string, label: string): Destination {
  const folder = resolve(home, label);
  return {
    label,
    traits: FOLDER_TRAITS,
    async stat(name) {
      const stats = await lookUp(folder, join(folder, name));
      return stats && toEntry(name, stats);
    },
    // It never resumes: what was not synced before a crash cannot be trusted, and a local copy is quick.
    async put(name, localPath) {
      const path = join(folder, name);
      try {
        await copyFile(localPath, path, constants.COPYFILE_FICLONE);
        await sync(path, DELIVERED_MODE);
        const [copy, original] = await Promise.all([lstat(path), lstat(localPath), sync(folder)]);
        if (copy.size !== original.size)
          throw new Error(`${copy.size} of ${original.size} bytes were written`);
      } catch (error) {
        await unlink(path).catch(() => undefined);
        throw error;
      }
    },
    async rename(from, to, { overwrite = false } = {}) {
      const renamed = await withFolderLock(folder, async () => {
        if (!overwrite && (await lookUp(folder, join(folder, to)))) return false;
        await rename(join(folder, from), join(folder, to));
        return true;
      });
      if (renamed) await sync(folder);
      return renamed;
    },
    remove: (name) => removeFrom(folder, join(folder, name)),
    close: () => Promise.resolve(),
  };
}
