import { constants, type Stats } from 'node:fs';
import { access, copyFile, lstat, mkdir, open, readdir, rename, unlink } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import { createKeyedMutex } from '../../src/common/io/mutex.js';
import { syncPath } from '../../src/common/io/sync.js';
import {
  MAX_BACK_OFF_MS,
  type Destination,
  type FileEntry,
  type Source,
  type Traits,
  type Transport,
} from '../../src/gateway/transport.js';

export const FOLDER_TRAITS: Traits = {
  canRename: true,
  absenceProvesRename: true,
  resumesReads: false,
  pollMs: 2_000,
  nameWaitMs: 500,
  maxBackOffMs: MAX_BACK_OFF_MS.local,
};

/** The folders of this machine. A relative path starts at the home. */
export function folderTransport(home: string): Transport {
  return {
    source: (path, link) => folderSource(home, path, link),
    destination: (path) => folderDestination(home, path),
  };
}

const CHUNK_BYTES = 1 << 20;

/** With `link`, a symbolic link to the folder, files are removed only through it. Deleting the link then prevents that. */
function folderSource(home: string, label: string, link?: string): Source {
  const folder = resolve(home, label);
  const removalPath = link ?? folder;
  /** Names that are not UTF-8 are shown as Latin-1, and found again by their bytes. */
  const rawNames = new Map<string, Buffer>();
  const pathOf = (name: string, base = folder): string | Buffer => {
    const raw = rawNames.get(name);
    return raw ? Buffer.concat([Buffer.from(base + sep), raw]) : join(base, name);
  };
  let watcher: FSWatcher | undefined;

  return {
    label,
    traits: FOLDER_TRAITS,
    async list() {
      rawNames.clear();
      const names = (await readdir(folder, { encoding: 'buffer' })).map((raw) => {
        if (Buffer.from(raw.toString()).equals(raw)) return raw.toString();
        rawNames.set(raw.toString('latin1'), raw);
        return raw.toString('latin1');
      });
      const entries = await Promise.all(names.map((name) => statPlainFile(folder, name, pathOf(name))));
      return entries.filter((entry) => entry !== undefined);
    },
    stat: (name) => statPlainFile(folder, name, pathOf(name)),
    async read(name, start = 0) {
      const handle = await open(pathOf(name), constants.O_RDONLY | constants.O_NOFOLLOW);
      return handle.createReadStream({ start, highWaterMark: CHUNK_BYTES });
    },
    remove: (name) => removeFrom(removalPath, pathOf(name, removalPath)),
    async move(name, to) {
      const target = resolve(home, to);
      await mkdir(target, { recursive: true });
      await moveFile(pathOf(name, removalPath), await findFreePath(target, name));
      await sync(folder);
    },
    watch(changed) {
      // An event only asks for a scan, and the timed scan covers for a watcher that fails.
      watcher = watch(folder, { depth: 0, ignoreInitial: true, atomic: false, followSymlinks: false })
        .on('raw', changed)
        .on('all', changed)
        .on('ready', changed)
        .on('error', changed);
    },
    close: async () => watcher?.close(),
  };
}

/** Symbolic links are left out, since one could lead out of the folder. */
async function statPlainFile(
  folder: string,
  name: string,
  path: string | Buffer,
): Promise<FileEntry | undefined> {
  const stats = await lookUp(folder, path);
  return stats?.isFile() ? toEntry(name, stats) : undefined;
}

/** The name itself or, if that is taken, the name with the first free number after it. */
async function findFreePath(folder: string, name: string): Promise<string> {
  for (let number = 0; ; number++) {
    const path = join(folder, number === 0 ? name : `${name}.${number}`);
    if (!(await lookUp(folder, path))) return path;
  }
}

async function moveFile(from: string | Buffer, to: string): Promise<void> {
  try {
    await rename(from, to);
  } catch (error) {
    if (!hasCode(error, 'EXDEV')) throw error;
    await copyFile(from, to, constants.COPYFILE_EXCL);
    await Promise.all([sync(to), sync(dirname(to))]);
    await unlink(from);
  }
}

/** The partner may run as another user of the service's group, and nobody else may read. */
const DELIVERED_MODE = 0o640;

/** Node has no rename that refuses to replace, so routes that share a folder check and rename one at a time. */
const withFolderLock = createKeyedMutex();

function folderDestination(home: string, label: string): Destination {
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

function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException).code ?? '');
}

function toEntry(name: string, stats: Stats): FileEntry {
  return { name, size: stats.size, modifiedMs: Math.floor(stats.mtimeMs) };
}

/** `undefined` only if the folder is there and the file is not: a missing folder proves nothing, and throws. */
async function lookUp(folder: string, path: string | Buffer): Promise<Stats | undefined> {
  try {
    return await lstat(path);
  } catch (error) {
    if (!hasCode(error, 'ENOENT')) throw error;
    await access(folder, constants.X_OK);
    return undefined;
  }
}

async function removeFrom(folder: string, path: string | Buffer): Promise<void> {
  try {
    await unlink(path);
  } catch (error) {
    if (!hasCode(error, 'ENOENT')) throw error;
  }
  await sync(folder);
}

/** Any folder of a route may be on a network share. */
function sync(path: string, mode?: number): Promise<void> {
  return syncPath(path, { mode, mayBeShare: true });
}
