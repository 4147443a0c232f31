import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { appendAudit } from '../../storage/ledger/audit.js';
import { openAlerts } from '../../storage/ledger/alerts.js';
import { openArchive } from '../../storage/archive/archive.js';
import { inBatches } from '../../storage/database/batches.js';
import { atomically, changeTransfer, ConflictError } from '../../storage/ledger/changes.js';
import type { DeliveryState, FileRow, Ledger, Transfer } from '../../storage/database/tables.js';
import { listDeliveries, listFiles } from '../../storage/ledger/transfers.js';
import type { AlertContext } from '../alerts/conditions.js';
import type { Route } from '../routes/route.js';
import { plural } from '../../common/values/text.js';
import { findNewerGone } from '../../storage/ledger/gone.js';
import { purgeJournal } from '../../storage/ledger/journal.js';
import {
  isContentInUse,
  listEndedBefore,
  listLastPurged,
  markTransfersPurged,
} from '../../storage/ledger/retention.js';
import { DAY_MS } from '../../common/values/dates.js';

/** Transfers purged in one transaction. It is few, because a transaction holds up the routes. */
const BATCH_TRANSFERS = 50;

const ENDED: readonly DeliveryState[] = ['delivered', 'cancelled', 'recalled'];

/** Removes the content of the files of transfers that ended long enough ago. All that the ledger says of them stays. */
export async function purgeExpired(
  context: AlertContext,
  routes: readonly Route[],
  stop?: AbortSignal,
): Promise<void> {
  const { ledger, log } = context;
  // A crash may have come between marking the last purge in the ledger and removing its files.
  await removeContent(context, await listLastPurged(ledger));
  const expired = await listExpired(context, routes);
  let count = 0;
  for (const batch of inBatches(expired, BATCH_TRANSFERS)) {
    if (stop?.aborted) break;
    try {
      // The ledger first: it must never promise content that is gone.
      const files = await atomically(ledger, (trx) => markPurged(trx, batch, context.now()));
      await removeContent(context, files);
      count += batch.length;
    } catch (error) {
      // An operator has resent one of them, or another node is purging. The next round starts afresh.
      if (!(error instanceof ConflictError)) throw error;
    }
    await yieldToEventLoop();
  }
  if (count > 0) log.info(`purged the files of ${plural(count, 'transfer')}; the log keeps their history`);
}

async function listExpired(
  { ledger, config, now }: AlertContext,
  routes: readonly Route[],
): Promise<Transfer[]> {
  // Never ahead of the real clock, so that a slip in --as-of cannot empty the archive.
  const nowMs = Math.min(now().getTime(), Date.now());
  const alerted = new Set((await openAlerts(ledger)).map(({ transferId }) => transferId));
  const ownRules = routes.flatMap(({ name, retention }) =>
    retention ? { days: retention.files, scope: { only: name } } : [],
  );
  const defaultRule = {
    days: config.retention.files,
    scope: { except: ownRules.map(({ scope }) => scope.only) },
  };
  const expired: Transfer[] = [];
  for (const { days, scope } of [defaultRule, ...ownRules].filter((rule) => rule.days < Infinity)) {
    const cutoff = new Date(nowMs - days * DAY_MS).toISOString();
    for (const transfer of await listEndedBefore(ledger, cutoff, scope)) {
      if (!alerted.has(transfer.id) && !(await isStillNeeded(ledger, transfer))) expired.push(transfer);
      await yieldToEventLoop();
    }
  }
  return expired;
}

/** A transfer is needed while one of its reports is undelivered, or while it is the partner's current list and may be resent. */
async function isStillNeeded(ledger: Ledger, transfer: Transfer): Promise<boolean> {
  const deliveries = await listDeliveries(ledger, transfer.id);
  if (deliveries.some(({ state }) => !ENDED.includes(state))) return true;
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
  const ids = transfers.map(({ id }) => id);
  await appendAudit(
    trx,
    { who: 'retention', at: now },
    { action: 'purged', target: `transfers ${ids.join(', ')}` },
  );
  await purgeJournal(trx, ids);
  return markTransfersPurged(trx, ids, at);
}

async function removeContent({ home, ledger }: AlertContext, files: readonly FileRow[]): Promise<void> {
  for (const file of files) {
    // Content can be shared: a returned report belongs to its own transfer and to the submission that it answers.
    if (!(await isContentInUse(ledger, file))) await openArchive(home).remove(file.path);
  }
}
