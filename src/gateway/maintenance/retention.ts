import { rm, rmdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { appendAudit } from '../../storage/ledger/audit.js';
import { openAlerts } from '../../storage/ledger/alerts.js';
import { archivePath } from '../../storage/archive/archive.js';
import { inBatches } from '../../storage/database/batches.js';
import { changeTransfer, ConflictError } from '../../storage/ledger/changes.js';
import type { FileRow, Ledger, Transfer } from '../../storage/database/tables.js';
import { listDeliveries, listFiles } from '../../storage/ledger/transfers.js';
import type { Watching } from '../alerts/trouble.js';
import type { Route } from '../routes/route.js';
import { plural } from '../../common/values/text.js';
import { findNewerGone } from '../../storage/ledger/gone.js';

const DAY_MS = 86_400_000;
/** Transfers to a transaction, which holds up the routes while it lasts. */
const AT_A_TIME = 50;

/** Removes the content of the files of transfers that ended long enough ago. All that the ledger says of them stays. */
export async function purgeExpired(
  watching: Watching,
  routes: readonly Route[],
  stop?: AbortSignal,
): Promise<void> {
  const { ledger, log } = watching;
  await finishLastPurge(watching);
  const expired = await expiredTransfers(watching, routes);
  let count = 0;
  for (const batch of inBatches(expired, AT_A_TIME)) {
    if (stop?.aborted) break;
    try {
      // The ledger first: it must never promise content that is gone.
      const files = await ledger.transaction().execute((trx) => markPurged(trx, batch, watching.now()));
      await removeContent(watching, files);
      count += batch.length;
    } catch (error) {
      // An operator has asked for one of them, or another node is purging. The next round sees which.
      if (!(error instanceof ConflictError)) throw error;
    }
    await breathe();
  }
  if (count > 0) log.info(`purged the files of ${plural(count, 'transfer')}; the log keeps their history`);
}

async function expiredTransfers(
  { ledger, config, now }: Watching,
  routes: readonly Route[],
): Promise<Transfer[]> {
  // Never ahead of the real clock, so that a slip in --as-of cannot empty the archive.
  const nowMs = Math.min(now().getTime(), Date.now());
  const alerted = new Set((await openAlerts(ledger)).map(({ transferId }) => transferId));
  const ownTime = routes.filter(({ retention }) => retention).map(({ name }) => name);
  const rules = [
    { days: config.retention.files, route: undefined },
    ...routes.flatMap(({ name, retention }) => (retention ? { days: retention.files, route: name } : [])),
  ];
  const expired: Transfer[] = [];
  for (const { days, route } of rules.filter((rule) => rule.days < Infinity)) {
    const cutoff = new Date(nowMs - days * DAY_MS).toISOString();
    const old = ledger
      .selectFrom('files')
      .select('transferId')
      .where('purgedAt', 'is', null)
      .where('createdAt', '<', cutoff);
    let query = ledger
      .selectFrom('transfers')
      .selectAll()
      .where('id', 'in', old)
      .where('step', 'is', null)
      .where('updatedAt', '<', cutoff);
    if (route !== undefined) query = query.where('route', '=', route);
    else if (ownTime.length > 0) query = query.where('route', 'not in', ownTime);
    for (const transfer of await query.execute()) {
      if (!alerted.has(transfer.id) && !(await isStillNeeded(ledger, transfer))) expired.push(transfer);
      await breathe();
    }
  }
  return expired;
}

/** A report of it is still to be delivered, or it is the list that the partner goes by, which may have to be resent. */
async function isStillNeeded(ledger: Ledger, transfer: Transfer): Promise<boolean> {
  const deliveries = await listDeliveries(ledger, transfer.id);
  if (deliveries.some(({ state }) => state !== 'delivered' && state !== 'cancelled')) return true;
  const isList =
    transfer.deliveredAt !== null && (await listFiles(ledger, transfer.id)).some((file) => file.replacesList);
  return isList && (await findNewerGone(ledger, transfer, { skipDiscarded: true })) === undefined;
}

async function markPurged(trx: Ledger, transfers: readonly Transfer[], now: Date): Promise<FileRow[]> {
  const at = now.toISOString();
  const event = {
    kind: 'purged',
    message: 'the content of its files was purged, at the end of their retention',
  };
  for (const transfer of transfers) await changeTransfer(trx, transfer, at, {}, event);
  const target = `transfers ${transfers.map(({ id }) => id).join(', ')}`;
  await appendAudit(trx, { who: 'retention', at: now }, { action: 'purged', target });
  return trx
    .updateTable('files')
    .set({ purgedAt: at })
    .where(
      'transferId',
      'in',
      transfers.map(({ id }) => id),
    )
    .where('purgedAt', 'is', null)
    .returningAll()
    .execute();
}

/** A crash may have come between the ledger and the disk. */
async function finishLastPurge(watching: Watching): Promise<void> {
  const { ledger } = watching;
  const latest = ledger.selectFrom('files').select(({ fn }) => fn.max('purgedAt').as('at'));
  await removeContent(
    watching,
    await ledger.selectFrom('files').selectAll().where('purgedAt', '=', latest).execute(),
  );
}

async function removeContent({ home, ledger }: Watching, files: readonly FileRow[]): Promise<void> {
  for (const { path, sha256 } of files) {
    // A returned report belongs both to its own transfer and to the submission that it answers.
    const sharers = await ledger
      .selectFrom('files')
      .select('purgedAt')
      .where((row) => row.and({ sha256, path }))
      .execute();
    if (sharers.some(({ purgedAt }) => purgedAt === null)) continue;
    await rm(archivePath(home, path), { force: true });
    // This fails until the last file of that day is gone.
    await rmdir(dirname(archivePath(home, path))).catch(() => undefined);
  }
}
