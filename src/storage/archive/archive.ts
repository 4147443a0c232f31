import { createHash, randomUUID } from 'node:crypto';

import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { dataFolder } from '../database/open.js';
import type { Ledger } from '../database/tables.js';

const CHUNK_BYTES = 1 << 20;

export interface Content {
  readonly size: number;
  readonly sha256: string;
}

/** A file in the archive. It is never changed, and its path says nothing of what it holds. */
export interface ArchivedFile extends Content {
  readonly path: string;
}

/** The absolute path of an archived file; without `path`, of the archive. */
export function archivePath(home: string, path = ''): string {
  return join(dataFolder(home), 'archive', path);
}

/** For files that are still being made. It is inside the archive, so that keeping one is a rename. */
export function workFolder(home: string): string {
  return archivePath(home, 'work');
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

/** One buffer is read into while the other is used. A stream would leave a new one to be collected for every chunk. */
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

/** Moves a finished file from the work folder into the archive, durably. */
export async function archiveFile(
  home: string,
  workPath: string,
  at: Date,
  known?: Content,
): Promise<ArchivedFile> {
  const path = `${at.toISOString().slice(0, 10)}/${randomUUID()}`;
  const folder = dirname(archivePath(home, path));
  const [content] = await Promise.all([known ?? measureFile(workPath), syncPath(workPath, 0o600)]);
  if (await mkdir(folder, { recursive: true, mode: 0o700 })) await syncPath(dirname(folder));
  await rename(workPath, archivePath(home, path));
  await syncPath(folder);
  return { path, size: content.size, sha256: content.sha256 };
}

/** Enters kept files in the ledger, in one transaction. If that is given up, they are removed again. */
export function insertArchived<T>(
  ledger: Ledger,
  home: string,
  paths: readonly string[],
  enter: (trx: Ledger) => Promise<T>,
): Promise<T> {
  return ledger.transaction().execute(async (trx) => {
    try {
      return await enter(trx);
    } catch (error) {
      // Only before the commit: one that fails may still have happened.
      for (const path of paths) await rm(archivePath(home, path), { force: true });
      throw error;
    }
  });
}

export async function syncPath(path: string, mode?: number): Promise<void> {
  const handle = await open(path, 'r');
  try {
    if (mode !== undefined) await handle.chmod(mode);
    await handle.sync();
  } finally {
    await handle.close();
  }
}
