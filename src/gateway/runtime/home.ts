import { chmod, lstat, mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { archivePath, workFolder } from '../../storage/archive/archive.js';
import { ledgerUrl } from '../../config/ledger-location.js';
import { dataFolder, openLedger, openLedgerAt } from '../../storage/database/open.js';
import type { Ledger } from '../../storage/database/tables.js';
import { lockHome } from './lock.js';
import { markMoved, refuseIfMoved, refuseIfNotCopied } from '../cluster/move.js';
import { LEASE_FOLDER_PREFIX } from '../cluster/lease.js';

/** Long enough that no other node can still be at work on it. */
const ABANDONED_MS = 86_400_000;

export interface ClaimedHome {
  readonly ledger: Ledger;
  /** Set if the ledger is on PostgreSQL, where other nodes may have the home too. */
  readonly url?: string;
  release(): Promise<void>;
}

/** Readies a home for a gateway, and clears away what an earlier one left half made. */
export async function claimHome(home: string): Promise<ClaimedHome> {
  const url = ledgerUrl(home);
  await mkdir(workFolder(home), { recursive: true, mode: 0o700 });
  for (const folder of [dataFolder(home), archivePath(home)]) await chmod(folder, 0o700);
  return url === undefined ? claimAlone(home) : claimAsNode(home, url);
}

async function claimAlone(home: string): Promise<ClaimedHome> {
  const unlock = lockHome(home);
  try {
    refuseIfMoved(home);
    for (const name of await readdir(workFolder(home))) await clearAway(home, name);
    const ledger = await openLedger(home);
    return { ledger, release: () => ledger.destroy().finally(unlock) };
  } catch (error) {
    unlock();
    throw error;
  }
}

async function claimAsNode(home: string, url: string): Promise<ClaimedHome> {
  for (const name of await readdir(workFolder(home))) {
    const entry = await lstat(join(workFolder(home), name)).catch(() => undefined);
    // A tenure's folder is for the route's next holder to remove.
    if (entry && Date.now() - entry.mtimeMs > ABANDONED_MS && !name.startsWith(LEASE_FOLDER_PREFIX))
      await clearAway(home, name);
  }
  const ledger = await openLedgerAt(url, { asNode: true });
  try {
    await refuseIfNotCopied(home, url, ledger);
    markMoved(home, url);
    return { ledger, url, release: () => ledger.destroy() };
  } catch (error) {
    await ledger.destroy();
    throw error;
  }
}

function clearAway(home: string, name: string): Promise<void> {
  return rm(join(workFolder(home), name), { recursive: true, force: true });
}
