import { readdir } from 'node:fs/promises';
import { basename } from 'node:path';
import { verifyAudit } from '../../storage/ledger/audit.js';
import { archivePath, measureFile, workFolder, type Content } from '../../storage/archive/archive.js';
import { BATCH_ROWS } from '../../storage/database/batches.js';
import { findLedgerDamage } from '../../storage/database/snapshot.js';
import type { FileRow, Ledger } from '../../storage/database/tables.js';
import { describeError } from '../runtime/retry.js';

export interface Verdict {
  readonly files: number;
  readonly bytes: number;
  /** Files in the archive that the ledger does not know. A crash leaves one; they are no damage. */
  readonly unlisted: readonly string[];
  readonly audit: { readonly entries: number; readonly head: string };
  /** Empty if all is whole. */
  readonly problems: readonly string[];
}

/** Reads the whole ledger and archive. The gateway may be running. */
export async function verifyHome(home: string, ledger: Ledger): Promise<Verdict> {
  const problems = await findLedgerDamage(ledger);
  // Listed before the ledger is read, so that a file that comes meanwhile is not taken for a stranger.
  const unlisted = await archivedPaths(home);
  let [files, bytes] = [0, 0];
  for await (const file of keptFiles(ledger)) {
    unlisted.delete(file.path);
    const fault = await faultOf(file, measureFile(archivePath(home, file.path)));
    if (fault && !(await isPurged(ledger, file))) problems.push(describeFault(file, fault));
    files += 1;
    bytes += file.size;
  }
  const { problems: ofAudit, ...audit } = await verifyAudit(ledger);
  return { files, bytes, unlisted: [...unlisted], audit, problems: [...problems, ...ofAudit] };
}

/** Each file that the archive should have, once, though several rows may share it. */
export async function* keptFiles(ledger: Ledger): AsyncGenerator<FileRow> {
  const seen = new Set<string>();
  for (let after = 0; ;) {
    const page = await ledger
      .selectFrom('files')
      .selectAll()
      .where('id', '>', after)
      .orderBy('id')
      .limit(BATCH_ROWS)
      .execute();
    for (const file of page) {
      after = file.id;
      if (file.purgedAt !== null || seen.has(file.path)) continue;
      seen.add(file.path);
      yield file;
    }
    if (page.length < BATCH_ROWS) return;
  }
}

/** How what was read differs from what was recorded, if it does. */
export async function faultOf(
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

export function describeFault({ transferId, name, path }: FileRow, fault: string): string {
  return `transfer ${transferId}: ${name} (${path} in the archive) ${fault}`;
}

/** Asks again, since retention may have taken a file after it was listed. */
export async function isPurged(ledger: Ledger, { id }: FileRow): Promise<boolean> {
  const row = await ledger.selectFrom('files').select('purgedAt').where('id', '=', id).executeTakeFirst();
  return Boolean(row?.purgedAt);
}

async function archivedPaths(home: string): Promise<Set<string>> {
  const paths = new Set<string>();
  const list = (path?: string): Promise<string[]> => readdir(archivePath(home, path)).catch(() => []);
  for (const day of await list()) {
    if (day !== basename(workFolder(home))) for (const name of await list(day)) paths.add(`${day}/${name}`);
  }
  return paths;
}
