import { existsSync, writeFileSync } from 'node:fs';
import { chmod, lstat, mkdir, readdir, rm } from 'node:fs/promises';
import { UsageError } from '../../common/errors/errors.js';
import { DAY_MS } from '../../common/values/dates.js';
import { homePath } from '../../config/home.js';
import { describeUrl, ledgerUrl, URL_VARIABLE } from '../../config/ledger-location.js';
import { fillDatabase, hasHistory } from '../../storage/database/snapshot.js';
import { lockHome } from '../../storage/database/home-lock.js';
import { openLedger, openLedgerAt, openSqlite, whileOpen } from '../../storage/database/open.js';
import type { Ledger } from '../../storage/database/tables.js';
import { LEASE_FOLDER_PREFIX } from './lease.js';

/** A work file this old is abandoned: no other node can still be using it. */
const ABANDONED_MS = DAY_MS;

export interface ClaimedHome {
  readonly ledger: Ledger;
  /** Set if the ledger is on PostgreSQL, where other nodes may have the home too. */
  readonly url?: string;
  release(): Promise<void>;
}

/** Readies a home for a gateway, and clears away what an earlier one left half made. */
export async function claimHome(home: string): Promise<ClaimedHome> {
  const url = ledgerUrl(home);
  await mkdir(homePath(home, 'work'), { recursive: true, mode: 0o700 });
  for (const folder of [homePath(home, 'data'), homePath(home, 'archive')]) await chmod(folder, 0o700);
  return url === undefined ? claimAlone(home) : claimAsNode(home, url);
}

async function claimAlone(home: string): Promise<ClaimedHome> {
  const unlock = lockHome(home);
  try {
    refuseIfMoved(home);
    for (const name of await readdir(homePath(home, 'work'))) await clearAway(home, name);
    const ledger = await openLedger(home);
    return { ledger, release: () => ledger.destroy().finally(unlock) };
  } catch (error) {
    unlock();
    throw error;
  }
}

async function claimAsNode(home: string, url: string): Promise<ClaimedHome> {
  for (const name of await readdir(homePath(home, 'work'))) {
    const entry = await lstat(homePath(home, 'work', name)).catch(() => undefined);
    // A lease's folder is removed by the route's next lease.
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
  return rm(homePath(home, 'work', name), { recursive: true, force: true });
}

/** Marks the ledger as moved. A gateway on the old ledger, or on an empty one, would send files a second time. */
function markMoved(home: string, url: string): void {
  if (existsSync(homePath(home, 'ledgerMoved'))) return;
  const text = `The ledger of this home was moved to ${describeUrl(url)}\n`;
  writeFileSync(homePath(home, 'ledgerMoved'), text, { mode: 0o600, flush: true });
}

/** Keeps a gateway from starting on SQLite once the ledger has moved to PostgreSQL. */
export function refuseIfMoved(home: string): void {
  if (!existsSync(homePath(home, 'ledgerMoved'))) return;
  throw new UsageError(
    `the ledger of this home is on PostgreSQL, as ${homePath(home, 'ledgerMoved')} says: set ledger.url or ${URL_VARIABLE}`,
  );
}

/** Keeps a gateway from starting on an empty PostgreSQL database while the SQLite ledger has a history. */
export async function refuseIfNotCopied(home: string, url: string, ledger: Ledger): Promise<void> {
  const path = homePath(home, 'ledger');
  if (!existsSync(path) || (await hasHistory(ledger)) || !(await whileOpen(openSqlite(path), hasHistory)))
    return;
  throw new UsageError(
    `the ledger at ${describeUrl(url)} is empty, and ${path} is not: run "crossdock ledger copy" first`,
  );
}

/** Copies a stopped home's SQLite ledger into an unused database. Gives the rows of each table. */
export async function moveLedger(home: string, url: string): Promise<Map<string, number>> {
  if (!existsSync(homePath(home, 'ledger')))
    throw new UsageError(`there is no ${homePath(home, 'ledger')} to copy`);
  const unlock = lockHome(home);
  // Marked before the commit: a crash must not leave two ledgers that a gateway would start on.
  return fillDatabase(url, homePath(home, 'ledger'), () => markMoved(home, url)).finally(unlock);
}
