import { createHash, randomUUID } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { mkdir, mkdtemp, open, readdir, rename, rm, rmdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { syncPath } from '../../common/io/sync.js';
import { HOME, homePath } from '../../config/home.js';
import type { Ledger } from '../database/tables.js';

const CHUNK_BYTES = 1 << 20;
const WORK_FOLDER = basename(HOME.work);
const MOST_REMEMBERED = 1_000;

export interface Content {
  readonly size: number;
  readonly sha256: string;
}

/** A file in the archive. It never changes, and its path, relative to the archive, says nothing of what it holds. */
export interface ArchivedFile extends Content {
  readonly path: string;
}

/** An archived file is missing, or is not the file that was recorded. Trying again will not help. */
export class ArchiveDamaged extends Error {}

/** The only way to the content of archived files. How they are stored is the archive's own business. */
export interface Archive {
  /** Moves a finished file in from a work folder, durably. Give `known` if it was hashed while it was written. */
  add(workPath: string, at: Date, known?: Content): Promise<ArchivedFile>;
  /** Checks a file's size and SHA-256, then lends a path to its content for as long as `use` runs. */
  withFile<T>(file: ArchivedFile, use: (path: string) => T | Promise<T>): Promise<T>;
  /** Checks a file's size and SHA-256, then streams its content. */
  read(file: ArchivedFile): Promise<Readable>;
  /** Reads all of a file, to say what it holds at this moment. */
  measure(path: string): Promise<Content>;
  has(path: string): boolean;
  /** The paths of all files, whether or not the ledger knows them. */
  list(): Promise<string[]>;
  remove(path: string): Promise<void>;
  /** Where a file's stored bytes are, for backups and for telling an operator. Without `path`, the archive's folder. */
  locate(path?: string): string;
}

/** Does no I/O, so call it wherever the archive is needed. */
export function openArchive(home: string): Archive {
  const locate = (path = ''): string => homePath(home, 'archive', path);

  async function withFile<T>(file: ArchivedFile, use: (path: string) => T | Promise<T>): Promise<T> {
    await verify(locate(file.path), file);
    return use(locate(file.path));
  }

  return {
    locate,
    withFile,
    read: (file) => withFile(file, (path) => createReadStream(path)),
    measure: (path) => measureFile(locate(path)),
    has: (path) => existsSync(locate(path)),

    async add(workPath, at, known) {
      const path = `${at.toISOString().slice(0, 10)}/${randomUUID()}`;
      const dayFolder = dirname(locate(path));
      const [content] = await Promise.all([
        known ?? measureFile(workPath),
        syncPath(workPath, { mode: 0o600 }),
      ]);
      if (await mkdir(dayFolder, { recursive: true, mode: 0o700 })) await syncPath(locate());
      await rename(workPath, locate(path));
      await syncPath(dayFolder);
      remember(await stamp(locate(path), content));
      return { path, size: content.size, sha256: content.sha256 };
    },

    async list() {
      const namesIn = (folder?: string): Promise<string[]> => readdir(locate(folder)).catch(() => []);
      const paths: string[] = [];
      for (const day of await namesIn()) {
        if (day !== WORK_FOLDER) for (const name of await namesIn(day)) paths.push(`${day}/${name}`);
      }
      return paths;
    },

    async remove(path) {
      await rm(locate(path), { force: true });
      // The day's folder goes with its last file. Until then this fails.
      await rmdir(dirname(locate(path))).catch(() => undefined);
    },
  };
}

/** Holds files that are still being made. It is inside the archive, so that archiving one is a rename. */
export function workFolder(home: string): string {
  return homePath(home, 'work');
}

/** Lends a private folder within a home's work folder, or a lease's. Whatever is left in it is removed. */
export async function inWorkFolder<T>(
  owner: string | { readonly workFolder: string },
  use: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = await mkdtemp(
    join(typeof owner === 'string' ? workFolder(owner) : owner.workFolder, 'run-'),
  );
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Records newly archived files in one transaction. If `insert` fails, the files are removed again. */
export function insertArchived<T>(
  ledger: Ledger,
  home: string,
  paths: readonly string[],
  insert: (trx: Ledger) => Promise<T>,
): Promise<T> {
  return ledger.transaction().execute(async (trx) => {
    try {
      return await insert(trx);
    } catch (error) {
      // Files are removed only before the commit, since a commit that reports failure may still have happened.
      for (const path of paths) await rm(homePath(home, 'archive', path), { force: true });
      throw error;
    }
  });
}

/**
 * Stamps of the files that this process hashed lately, oldest first. A file is read again only if its stamp has
 * changed, so that one passing along a route is hashed once, and not at every step.
 */
const verified = new Set<string>();

function remember(fileStamp: string): void {
  verified.add(fileStamp);
  const [oldest] = verified;
  if (oldest && verified.size > MOST_REMEMBERED) verified.delete(oldest);
}

/** Any write to a file, or any replacement of it, changes its stamp. */
async function stamp(path: string, { sha256 }: Content): Promise<string> {
  const { ino, size, ctimeNs } = await stat(path, { bigint: true });
  return [path, sha256, ino, size, ctimeNs].join(' ');
}

async function verify(path: string, file: ArchivedFile): Promise<void> {
  const fileStamp = await stamp(path, file).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ENOENT' ? new ArchiveDamaged(`${file.path} is missing from the archive`) : error;
  });
  if (verified.has(fileStamp)) return;
  const { size, sha256 } = await measureFile(path);
  if (size !== file.size || sha256 !== file.sha256)
    throw new ArchiveDamaged(
      `${file.path} in the archive has been changed: its SHA-256 is not the one recorded`,
    );
  remember(fileStamp);
}

export async function measure(chunks: AsyncIterable<Uint8Array>): Promise<Content> {
  const hash = createHash('sha256');
  let size = 0;
  for await (const chunk of chunks) {
    hash.update(chunk);
    size += chunk.length;
  }
  return { size, sha256: hash.digest('hex') };
}

export function measureFile(path: string): Promise<Content> {
  return measure(chunksReadAhead(path));
}

/** Reads into one buffer while the caller uses the other. A stream would allocate a new buffer for every chunk. */
async function* chunksReadAhead(path: string): AsyncGenerator<Uint8Array> {
  const handle = await open(path, 'r');
  try {
    let spare = Buffer.allocUnsafe(CHUNK_BYTES);
    let reading = handle.read(Buffer.allocUnsafe(CHUNK_BYTES));
    for (let read; (read = await reading).bytesRead > 0; spare = read.buffer) {
      reading = handle.read(spare);
      reading.catch(() => undefined);
      yield read.buffer.subarray(0, read.bytesRead);
    }
  } finally {
    await handle.close();
  }
}
