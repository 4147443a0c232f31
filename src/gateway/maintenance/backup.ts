import { existsSync } from 'node:fs';
import { chmod, mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UsageError } from '../../common/errors/errors.js';
import { recordDecision, verifyAudit, type Decision } from '../../storage/ledger/audit.js';
import { measureFile, openArchive } from '../../storage/archive/archive.js';
import { openSqlite, whileOpen } from '../../storage/database/open.js';
import { findLedgerDamage, snapshotLedger } from '../../storage/database/snapshot.js';
import type { Ledger } from '../../storage/database/tables.js';
import {
  copyPrivately,
  IN_BACKUP,
  formatSumsLine,
  syncFolders,
  type BackupLabel,
  type Member,
} from './backup-folder.js';
import { listSetupFiles } from './site-files.js';
import { describeDamage, findMismatch } from './verify.js';
import { isContentInUse, iterateUnpurged, markContentPurged } from '../../storage/ledger/retention.js';
import { syncPath } from '../../common/io/sync.js';

interface Backup extends BackupLabel {
  /** Files that the config names outside the home. */
  readonly leftOut: readonly string[];
}

interface Job {
  readonly home: string;
  readonly ledger: Ledger;
  readonly folder: string;
  readonly members: Member[];
  readonly problems: string[];
}

/**
 * Copies a home's ledger, archive and setup into a new folder, while the gateway runs. Damage in the home does not
 * stop it, since the rest is then all the more worth having. If the copying fails, nothing is left.
 */
export async function backUp(
  home: string,
  ledger: Ledger,
  folder: string,
  decision: Decision,
): Promise<Backup> {
  const { inside, outside } = listSetupFiles(home);
  if (existsSync(folder) && (await readdir(folder)).length > 0)
    throw new UsageError(`${folder} is not empty: a backup goes into a new folder`);
  const made = await mkdir(folder, { recursive: true, mode: 0o700 });
  await chmod(folder, 0o700);
  const job: Job = { home, ledger, folder, members: [], problems: [] };
  try {
    // Recorded first, so that no copy of the personal data exists without a record of who made it.
    await recordDecision(ledger, decision, {
      action: 'backup',
      target: folder,
      message: `a backup to ${folder} began`,
    });
    await copyLedgerAndArchive(job);
    for (const path of inside) await add(job, join(home, path), IN_BACKUP.site + path);
    return { ...(await finish(job, decision.at)), leftOut: outside };
  } catch (error) {
    const paths = made ? [folder] : Object.values(IN_BACKUP).map((name) => join(folder, name));
    for (const path of paths) await rm(path, { recursive: true, force: true });
    throw error;
  }
}

/** Copies the ledger first. Archived files never change, so those that the copy names can be copied afterwards. */
async function copyLedgerAndArchive(job: Job): Promise<void> {
  const path = join(job.folder, IN_BACKUP.ledger);
  await snapshotLedger(job.ledger, path);
  await whileOpen(openSqlite(path), async (snapshot) => {
    job.problems.push(...(await findLedgerDamage(snapshot)), ...(await verifyAudit(snapshot)).problems);
    await copyArchive(job, snapshot);
  });
  await syncPath(path);
  job.members.push({ path: IN_BACKUP.ledger, sha256: (await measureFile(path)).sha256 });
}

async function copyArchive(job: Job, snapshot: Ledger): Promise<void> {
  for await (const file of iterateUnpurged(snapshot)) {
    const from = openArchive(job.home).locate(file.path);
    const copying = add(job, from, IN_BACKUP.archive + file.path);
    // Only a missing file is skipped. Any other failure may come from the backup's own disk, and stops the backup.
    await copying.catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT' || error.path !== from) throw error;
    });
    const mismatch = await findMismatch(file, copying);
    if (!mismatch) continue;
    if (await isContentInUse(job.ledger, file)) job.problems.push(describeDamage(file, mismatch));
    // Otherwise retention purged it after the snapshot was made, and the snapshot must say so.
    else await markContentPurged(snapshot, file, new Date().toISOString());
  }
}

async function add({ folder, members }: Job, from: string, path: string): ReturnType<typeof copyPrivately> {
  const content = await copyPrivately(from, join(folder, path));
  members.push({ path, sha256: content.sha256 });
  return content;
}

async function finish({ folder, members, problems }: Job, at: Date): Promise<BackupLabel> {
  const label = { version: 1, madeAt: at.toISOString(), files: members.length, problems } as const;
  const write = (name: string, text: string): Promise<void> =>
    writeFile(join(folder, name), text, { mode: 0o600, flush: true });
  await write(IN_BACKUP.sums, members.map(formatSumsLine).join(''));
  await syncFolders(
    folder,
    members.map(({ path }) => join(folder, path)),
  );
  await write(IN_BACKUP.label, `${JSON.stringify(label, null, 2)}\n`);
  await syncPath(folder);
  return label;
}
