import { existsSync } from 'node:fs';
import { chmod, mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UsageError } from '../../common/errors/errors.js';
import { appendAudit, verifyAudit, type Decision } from '../../storage/ledger/audit.js';
import { archivePath, measureFile, syncPath } from '../../storage/archive/archive.js';
import { addEvent, atomically } from '../../storage/ledger/changes.js';
import { openSqlite } from '../../storage/database/open.js';
import { findLedgerDamage, snapshotLedger } from '../../storage/database/snapshot.js';
import type { Ledger } from '../../storage/database/tables.js';
import {
  copyPrivately,
  IN_BACKUP,
  sumsLine,
  syncFolders,
  type BackupLabel,
  type Member,
} from './backup-folder.js';
import { siteFilesOf } from './site-files.js';
import { describeFault, faultOf, isPurged, keptFiles } from './verify.js';

export interface Backup extends BackupLabel {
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
  const { inside, outside } = siteFilesOf(home);
  if (existsSync(folder) && (await readdir(folder)).length > 0)
    throw new UsageError(`${folder} is not empty: a backup goes into a new folder`);
  const made = await mkdir(folder, { recursive: true, mode: 0o700 });
  await chmod(folder, 0o700);
  const job: Job = { home, ledger, folder, members: [], problems: [] };
  try {
    // Entered first, so that no copy of the personal data exists without a record of who made it.
    await enter(ledger, folder, decision);
    await copyLedgerAndArchive(job);
    for (const path of inside) await add(job, join(home, path), IN_BACKUP.site + path);
    return { ...(await finish(job, decision.at)), leftOut: outside };
  } catch (error) {
    const paths = made ? [folder] : Object.values(IN_BACKUP).map((name) => join(folder, name));
    for (const path of paths) await rm(path, { recursive: true, force: true });
    throw error;
  }
}

function enter(ledger: Ledger, folder: string, { who, why, at }: Decision): Promise<void> {
  return atomically(ledger, async (trx) => {
    await addEvent(trx, null, at.toISOString(), {
      kind: 'backup',
      message: `a backup to ${folder} began`,
      who,
      why,
    });
    await appendAudit(trx, { who, at }, { action: 'backup', target: folder, detail: why });
  });
}

/** The ledger first: archived files never change, so all that it names can be copied at leisure. */
async function copyLedgerAndArchive(job: Job): Promise<void> {
  const path = join(job.folder, IN_BACKUP.ledger);
  await snapshotLedger(job.ledger, path);
  const snapshot = await openSqlite(path);
  try {
    job.problems.push(...(await findLedgerDamage(snapshot)), ...(await verifyAudit(snapshot)).problems);
    await copyArchive(job, snapshot);
  } finally {
    await snapshot.destroy();
  }
  await syncPath(path);
  job.members.push({ path: IN_BACKUP.ledger, sha256: (await measureFile(path)).sha256 });
}

async function copyArchive(job: Job, snapshot: Ledger): Promise<void> {
  for await (const file of keptFiles(snapshot)) {
    const from = archivePath(job.home, file.path);
    const copying = add(job, from, IN_BACKUP.archive + file.path);
    // Only a file that is gone is passed over. Any other failure may be that of the backup's own disk.
    await copying.catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT' || error.path !== from) throw error;
    });
    const fault = await faultOf(file, copying);
    if (!fault) continue;
    if (await isPurged(job.ledger, file)) {
      const purgedAt = new Date().toISOString();
      await snapshot
        .updateTable('files')
        .set({ purgedAt })
        .where('sha256', '=', file.sha256)
        .where('path', '=', file.path)
        .execute();
    } else {
      job.problems.push(describeFault(file, fault));
    }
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
  await write(IN_BACKUP.sums, members.map(sumsLine).join(''));
  await syncFolders(
    folder,
    members.map(({ path }) => join(folder, path)),
  );
  await write(IN_BACKUP.label, `${JSON.stringify(label, null, 2)}\n`);
  await syncPath(folder);
  return label;
}
