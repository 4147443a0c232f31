import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { UsageError } from '../../common/errors/errors.js';
import { recordDecision, type Decision } from '../../storage/ledger/audit.js';
import { openArchive } from '../../storage/archive/archive.js';
import { atomically, changeDelivery } from '../../storage/ledger/changes.js';
import { refuseIfUsed, installLedger } from '../../storage/database/snapshot.js';
import { ledgerUrl } from '../../config/ledger-location.js';
import { openLedgerAt, openSqlite, whileOpen } from '../../storage/database/open.js';
import { pauseDeliveries } from '../../storage/ledger/pause.js';
import type { Ledger, Transfer } from '../../storage/database/tables.js';
import { configPath } from '../../config/load.js';
import { updateStatus } from '../transfers/status.js';
import { lockHome } from '../../storage/database/home-lock.js';
import {
  copyPrivately,
  findDamage,
  IN_BACKUP,
  openBackup,
  syncFolders,
  type Member,
} from './backup-folder.js';
import { listUnfinishedTransfers } from '../../storage/ledger/transfers.js';
import { listDeliveriesInState } from '../../storage/ledger/deliveries.js';
import { homePath } from '../../config/home.js';

interface RestoreOrder extends Decision {
  /** Go on without files of the backup that are damaged, unless the ledger is one of them. */
  readonly skipDamaged?: boolean;
}

interface Restored {
  readonly madeAt: string;
  /** What had not ended when the backup was made, and so may have gone out since. */
  readonly unfinished: readonly Transfer[];
  /** Files of the setup that the home had already, and has kept. */
  readonly kept: readonly string[];
  readonly problems: readonly string[];
}

/** Fills a home that has no ledger from a backup. The ledger comes last and already paused, so a crash does no harm. */
export async function restore(folder: string, home: string, order: RestoreOrder): Promise<Restored> {
  const { label, members } = await openBackup(folder);
  refuseIfInUse(home);
  await refuseUsedDatabase(folder, home);
  const damage = await findDamage(folder, members);
  refuseDamage(damage, order);

  await mkdir(home, { recursive: true });
  await mkdir(homePath(home, 'data'), { recursive: true, mode: 0o700 });
  const unlock = lockHome(home);
  try {
    refuseIfInUse(home);
    const draft = join(homePath(home, 'data'), 'restoring.db');
    for (const suffix of ['-wal', '-shm']) await rm(draft + suffix, { force: true });
    const kept = await copyMembers(
      folder,
      members.filter((member) => !damage.has(member)),
      home,
      draft,
    );
    const unfinished = await whileOpen(openSqlite(draft), (ledger) =>
      atomically(ledger, (trx) => markRestored(trx, label.madeAt, order)),
    );
    await installLedger(draft, home);
    return { madeAt: label.madeAt, unfinished, kept, problems: [...label.problems, ...damage.values()] };
  } finally {
    unlock();
  }
}

/** A journal without its database counts too: SQLite would replay it into the restored one. */
function refuseIfInUse(home: string): void {
  if (!['', '-wal'].some((suffix) => existsSync(homePath(home, 'ledger') + suffix))) return;
  throw new UsageError(
    `${home} has a ledger, and a restore never replaces one: choose a new folder, or move ${homePath(home, 'data')} away`,
  );
}

/** A home with no config is about to get the backup's, which may name the database of the site that is still running. */
async function refuseUsedDatabase(folder: string, home: string): Promise<void> {
  const url = ledgerUrl(existsSync(configPath(home)) ? home : join(folder, IN_BACKUP.site));
  if (url !== undefined) await whileOpen(openLedgerAt(url), (ledger) => refuseIfUsed(ledger, url));
}

function refuseDamage(damage: ReadonlyMap<Member, string>, { skipDamaged }: RestoreOrder): void {
  const hasLedger = ![...damage.keys()].some(({ path }) => path === IN_BACKUP.ledger);
  if (damage.size === 0 || (hasLedger && skipDamaged)) return;
  const advice = `Use another backup${hasLedger ? ', or pass --skip-damaged to restore the rest' : ''}`;
  throw new Error(
    ['the backup is damaged, and nothing was restored:', ...damage.values(), advice].join('\n'),
  );
}

/** Copies the backup's files into the home, with the ledger as `draft`. Returns the setup files that the home already had. */
async function copyMembers(
  folder: string,
  members: readonly Member[],
  home: string,
  draft: string,
): Promise<string[]> {
  const written: string[] = [];
  const kept: string[] = [];
  for (const { path, sha256 } of members) {
    const setupPath = path.startsWith(IN_BACKUP.site) ? path.slice(IN_BACKUP.site.length) : undefined;
    if (setupPath !== undefined && existsSync(join(home, setupPath))) {
      kept.push(setupPath);
      continue;
    }
    const dataPath =
      path === IN_BACKUP.ledger ? draft : openArchive(home).locate(path.slice(IN_BACKUP.archive.length));
    const to = setupPath === undefined ? dataPath : join(home, setupPath);
    const copy = await copyPrivately(join(folder, path), to);
    if (copy.sha256 !== sha256) throw new Error(`${path} in the backup changed while it was restored`);
    written.push(to);
  }
  await syncFolders(home, written);
  return kept;
}

async function markRestored(trx: Ledger, madeAt: string, decision: Decision): Promise<Transfer[]> {
  const message = `restored from the backup of ${madeAt}`;
  await recordDecision(trx, decision, { action: 'restored', target: `backup of ${madeAt}`, message });
  await pauseDeliveries(trx, { ...decision, why: `${message}, so it is not known what has gone out since` });

  // A missing temporary file normally proves that it was renamed. After a restore it proves nothing, so an operator decides.
  for (const delivery of await listDeliveriesInState(trx, ['renaming', 'renamed'])) {
    const error =
      `it is not known whether ${delivery.name ?? 'the file'} reached the partner: it was being handed over when ` +
      'the backup was made. Ask the partner, then release it if it came whole, or else resend it';
    await changeDelivery(trx, delivery, { state: 'unconfirmed', error, dueAt: null });
    await updateStatus(trx, delivery.transferId, decision.at.toISOString());
  }
  return listUnfinishedTransfers(trx);
}
