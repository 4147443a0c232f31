import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../common/errors/errors.js';
import { fillDatabase, hasHistory } from '../../storage/database/snapshot.js';
import { describeUrl, URL_VARIABLE } from '../../config/ledger-location.js';
import { dataFolder, ledgerPath, openSqlite, whileOpen } from '../../storage/database/open.js';
import type { Ledger } from '../../storage/database/tables.js';
import { lockHome } from '../runtime/lock.js';

/** A home has one ledger. A gateway on an older one, or on an empty one, would send files a second time. */

function markerOf(home: string): string {
  return join(dataFolder(home), 'ledger.moved');
}

export function markMoved(home: string, url: string): void {
  if (existsSync(markerOf(home))) return;
  const text = `The ledger of this home was moved to ${describeUrl(url)}\n`;
  writeFileSync(markerOf(home), text, { mode: 0o600, flush: true });
}

/** For a gateway that is about to work on SQLite. */
export function refuseIfMoved(home: string): void {
  if (!existsSync(markerOf(home))) return;
  throw new UsageError(
    `the ledger of this home is on PostgreSQL, as ${markerOf(home)} says: set ledger.url or ${URL_VARIABLE}`,
  );
}

/** For a gateway that is about to work on PostgreSQL. */
export async function refuseIfNotCopied(home: string, url: string, ledger: Ledger): Promise<void> {
  const path = ledgerPath(home);
  if (!existsSync(path) || (await hasHistory(ledger)) || !(await whileOpen(openSqlite(path), hasHistory)))
    return;
  throw new UsageError(
    `the ledger at ${describeUrl(url)} is empty, and ${path} is not: run "crossdock ledger copy" first`,
  );
}

/** Copies a stopped home's SQLite ledger into an unused database. Gives the rows of each table. */
export async function moveLedger(home: string, url: string): Promise<Map<string, number>> {
  if (!existsSync(ledgerPath(home))) throw new UsageError(`there is no ${ledgerPath(home)} to copy`);
  const unlock = lockHome(home);
  // Marked before the commit: a crash must not leave two ledgers that a gateway would start on.
  return fillDatabase(url, ledgerPath(home), () => markMoved(home, url)).finally(unlock);
}
