import { chmod, mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { archivePath, workFolder } from '../ledger/archive.js';
import { dataFolder, openLedger } from '../ledger/open.js';
import type { Ledger } from '../ledger/tables.js';
import { lockHome } from './lock.js';

export interface ClaimedHome {
  readonly ledger: Ledger;
  release(): Promise<void>;
}

/** Takes a home for this gateway alone, and clears away what an earlier one left half made. */
export async function claimHome(home: string): Promise<ClaimedHome> {
  await mkdir(workFolder(home), { recursive: true, mode: 0o700 });
  for (const folder of [dataFolder(home), archivePath(home)]) await chmod(folder, 0o700);
  const unlock = lockHome(home);
  try {
    for (const name of await readdir(workFolder(home))) {
      await rm(join(workFolder(home), name), { recursive: true, force: true });
    }
    const ledger = await openLedger(home);
    return { ledger, release: () => ledger.destroy().finally(unlock) };
  } catch (error) {
    unlock();
    throw error;
  }
}
