import { randomUUID } from 'node:crypto';
import type { AlertRow, ChannelName, NotificationRow } from '../database/alert-tables.js';
import { BATCH_ROWS } from '../database/batches.js';
import type { Ledger } from '../database/tables.js';

/** A notification that has not been sent, with the alert that it is about. */
export type PendingNotification = NotificationRow & Omit<AlertRow, 'id' | 'standingKey' | 'scope' | 'since'>;

export async function queueNotifications(
  trx: Ledger,
  alertId: number,
  status: NotificationRow['status'],
  channels: readonly ChannelName[],
): Promise<void> {
  for (const channel of channels)
    await trx.insertInto('notices').values({ alertId, status, channel, token: randomUUID() }).execute();
}

export async function listNotifiedChannels(ledger: Ledger, alertId: number): Promise<ChannelName[]> {
  const rows = await ledger.selectFrom('notices').select('channel').where('alertId', '=', alertId).execute();
  return rows.map(({ channel }) => channel);
}

/** The oldest of a channel's pending notifications, in order. */
export function listPendingNotifications(
  ledger: Ledger,
  channel: ChannelName,
): Promise<PendingNotification[]> {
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

/** Counts an attempt and reserves the notification until an instant. Returns `false` if another node was first. */
export async function claimNotification(
  ledger: Ledger,
  { id, attempts }: NotificationRow,
  until: Date,
): Promise<boolean> {
  const { numUpdatedRows } = await ledger
    .updateTable('notices')
    .set({ attempts: attempts + 1, error: null, dueAt: until.toISOString() })
    .where((row) => row.and({ id, attempts }))
    .where('sentAt', 'is', null)
    .executeTakeFirst();
  return numUpdatedRows > 0n;
}

export async function updateNotifications(
  ledger: Ledger,
  notifications: readonly NotificationRow[],
  changes: Partial<Pick<NotificationRow, 'sentAt' | 'dueAt' | 'error'>>,
): Promise<void> {
  const ids = notifications.map(({ id }) => id);
  await ledger.updateTable('notices').set(changes).where('id', 'in', ids).execute();
}
