import { verifyAudit } from '../../storage/ledger/audit.js';
import { openArchive, type Content } from '../../storage/archive/archive.js';
import { findLedgerDamage } from '../../storage/database/snapshot.js';
import type { FileRow, Ledger } from '../../storage/database/tables.js';
import { describeError } from '../retry.js';
import { isContentInUse, iterateUnpurged } from '../../storage/ledger/retention.js';

interface Verification {
  readonly files: number;
  readonly bytes: number;
  /** Files in the archive that the ledger does not know. A crash can leave one, and it is not damage. */
  readonly unlisted: readonly string[];
  readonly audit: { readonly entries: number; readonly head: string };
  /** Empty if all is intact. */
  readonly problems: readonly string[];
}

/** Reads the whole ledger and archive. The gateway may be running. */
export async function verifyHome(home: string, ledger: Ledger): Promise<Verification> {
  const archive = openArchive(home);
  const problems = await findLedgerDamage(ledger);
  // Listed before the ledger is read, so that a file that comes meanwhile is not reported as unlisted.
  const unlisted = new Set(await archive.list());
  let files = 0;
  let bytes = 0;
  for await (const file of iterateUnpurged(ledger)) {
    unlisted.delete(file.path);
    const mismatch = await findMismatch(file, archive.measure(file.path));
    // Retention may have purged the file since it was listed.
    if (mismatch && (await isContentInUse(ledger, file))) problems.push(describeDamage(file, mismatch));
    files += 1;
    bytes += file.size;
  }
  const { problems: ofAudit, ...audit } = await verifyAudit(ledger);
  return { files, bytes, unlisted: [...unlisted], audit, problems: [...problems, ...ofAudit] };
}

/** Says how a file's content differs from the hash that was recorded for it, if it does. */
export async function findMismatch(
  recorded: Pick<Content, 'sha256'>,
  reading: Promise<Content>,
): Promise<string | undefined> {
  try {
    return (await reading).sha256 === recorded.sha256
      ? undefined
      : 'has been changed: its SHA-256 is not the one recorded';
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOENT'
      ? 'is missing'
      : `cannot be read: ${describeError(error)}`;
  }
}

export function describeDamage({ transferId, name, path }: FileRow, mismatch: string): string {
  return `transfer ${transferId}: ${name} (${path} in the archive) ${mismatch}`;
}
