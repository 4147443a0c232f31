import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { workFolder } from '../ledger/archive.js';

/** Lends a private folder beside the archive. Whatever is not kept from it is removed. */
export async function inWorkFolder<T>(home: string, use: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(workFolder(home), 'run-'));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
