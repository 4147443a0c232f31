import { constants } from 'node:fs';
import { copyFile, mkdir, open, readdir, rename, unlink } from 'node:fs/promises';
import { dirname, join, resolve, sep } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import type { FileEntry, Source } from '../../src/gateway/transport.js';
import { toEntry, FOLDER_TRAITS, hasCode, lookUp, removeFrom, sync } from './files.js';

const CHUNK_BYTES = 1 << 20;

/** With `link`, a symbolic link to the folder, files are removed only through it. Deleting the link then prevents that. */
export function folderSource(home: string, label: string, link?: string): Source {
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
