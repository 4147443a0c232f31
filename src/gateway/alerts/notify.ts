import type { Alert, AlertRow, Notice } from '../../storage/ledger/alerts.js';
import { BATCH_ROWS } from '../../storage/database/batches.js';
import type { Ledger } from '../../storage/database/tables.js';
import { MAX_BACK_OFF_MS } from '../transport.js';
import { describeError, hasComeDue, nextAttemptAt } from '../runtime/retry.js';
import { openChannels, type Channel, type News } from './channels.js';
import type { Watching } from './trouble.js';

/** A node that has begun to send has this long, before another takes it to be dead. */
const CLAIM_MS = 120_000;

export interface Sending {
  /** Try a failing channel now, whatever its back-off. */
  readonly insist?: boolean;
  readonly stop?: AbortSignal;
}

type Owed = Notice & Omit<Alert, 'id' | 'raisedAt'> & Pick<AlertRow, 'raisedAt'>;

/** Sends each channel its notices in order, and stops at the first that fails. One that is down delays no other. */
export async function sendNotices(watching: Watching, { insist, stop }: Sending = {}): Promise<void> {
  const drain = async (channel: Channel): Promise<void> => {
    while (!stop?.aborted && (await sendNext(watching, channel, insist)));
  };
  await Promise.all(openChannels(watching.home, watching.config.alerts).map(drain));
}

/** Oldest first. */
export function pendingNotifications(ledger: Ledger, channel: Notice['channel']): Promise<Owed[]> {
  return ledger
    .selectFrom('notices')
    .innerJoin('alerts', 'alerts.id', 'notices.alertId')
    .selectAll('notices')
    .select(['kind', 'route', 'transferId', 'message', 'raisedAt', 'clearedAt', 'resolution'])
    .where('channel', '=', channel)
    .where('sentAt', 'is', null)
    .orderBy('notices.id')
    .limit(BATCH_ROWS)
    .execute();
}

async function sendNext(
  { ledger, config, now, log }: Watching,
  channel: Channel,
  insist = false,
): Promise<boolean> {
  const owed = await pendingNotifications(ledger, channel.name);
  const [head, ...rest] = owed.slice(0, channel.batchOf(owed.length));
  if (!head || !((insist && head.error !== null) || hasComeDue(head.dueAt, now()))) return false;
  if (!(await claim(ledger, head, now()))) return false;
  try {
    await channel.send([newsOf(head), ...rest.map(newsOf)], config.timeZone);
  } catch (failure) {
    const error = describeError(failure);
    const dueAt = nextAttemptAt(now(), head.attempts + 1, MAX_BACK_OFF_MS.remote);
    await ledger.updateTable('notices').set({ error, dueAt }).where('id', '=', head.id).execute();
    log.error(`alerts cannot be sent by ${channel.name} for now, and are kept: ${error}`);
    return false;
  }
  await ledger
    .updateTable('notices')
    .set({ sentAt: now().toISOString(), dueAt: null })
    .where(
      'id',
      'in',
      [head, ...rest].map(({ id }) => id),
    )
    .execute();
  return true;
}

/** Whoever claims the oldest notice of a channel has the channel. */
async function claim(ledger: Ledger, { id, attempts }: Notice, now: Date): Promise<boolean> {
  const { numUpdatedRows } = await ledger
    .updateTable('notices')
    .set({ attempts: attempts + 1, error: null, dueAt: new Date(now.getTime() + CLAIM_MS).toISOString() })
    .where((row) => row.and({ id, attempts }))
    .where('sentAt', 'is', null)
    .executeTakeFirst();
  return numUpdatedRows > 0n;
}

function newsOf({ raisedAt, clearedAt, resolution, ...notice }: Owed): News {
  return notice.status === 'raised'
    ? { ...notice, at: raisedAt ?? '', resolution: null }
    : { ...notice, at: clearedAt ?? '', resolution };
}
