import { randomUUID } from 'node:crypto';
import type { Ledger } from '../../storage/database/tables.js';
import {
  claimNotification,
  listPendingNotifications,
  updateNotifications,
  type PendingNotification,
} from '../../storage/ledger/notifications.js';
import { describeError, hasComeDue, nextAttemptAt } from '../retry.js';
import { MAX_BACK_OFF_MS } from '../transport.js';
import { openChannels, type Channel, type Notification } from './channels.js';
import { CHANNELS, type AlertContext } from './conditions.js';

/** A node that has begun to send has this long, before another node takes it to be dead and sends again. */
const CLAIM_MS = 120_000;

export interface NotifyOptions {
  /** Try a failing channel now, whatever its back-off. */
  readonly insist?: boolean;
  readonly stop?: AbortSignal;
}

/** Sends each channel its pending notifications in order, up to the first failure. A channel that is down delays no other. */
export async function sendNotifications(
  context: AlertContext,
  { insist, stop }: NotifyOptions = {},
): Promise<void> {
  const drain = async (channel: Channel): Promise<void> => {
    while (!stop?.aborted && (await sendNext(context, channel, insist)));
  };
  await Promise.all(openChannels(context.home, context.config.alerts).map(drain));
}

async function sendNext(
  { ledger, config, now, log }: AlertContext,
  channel: Channel,
  insist = false,
): Promise<boolean> {
  const pending = await listPendingNotifications(ledger, channel.name);
  const [head, ...rest] = pending.slice(0, channel.batchSize(pending.length));
  if (!head || !((insist && head.error !== null) || hasComeDue(head.dueAt, now()))) return false;
  // Every node starts from the oldest notification, so claiming that one claims the channel.
  if (!(await claimNotification(ledger, head, new Date(now().getTime() + CLAIM_MS)))) return false;
  try {
    const refused = await channel.send([toNotification(head), ...rest.map(toNotification)], config.timeZone);
    // Trying again would repeat it to the others, and keep later alerts from them.
    if (refused.length > 0) log.error(`an alert did not reach everyone: ${describeRefused(refused)}`);
  } catch (failure) {
    const error = describeError(failure);
    const dueAt = nextAttemptAt(now(), head.attempts + 1, MAX_BACK_OFF_MS.remote);
    await updateNotifications(ledger, [head], { error, dueAt });
    log.error(`alerts cannot be sent by ${channel.name} for now, and are kept: ${error}`);
    return false;
  }
  await updateNotifications(ledger, [head, ...rest], { sentAt: now().toISOString(), dueAt: null });
  return true;
}

function toNotification({ raisedAt, clearedAt, resolution, ...pending }: PendingNotification): Notification {
  return pending.status === 'raised'
    ? { ...pending, at: raisedAt ?? '', resolution: null }
    : { ...pending, at: clearedAt ?? '', resolution };
}

/** Sends a test message, and returns why it failed, if it did. */
export async function sendTest(channel: Channel, timeZone: string): Promise<string | undefined> {
  const test: Notification = {
    token: randomUUID(),
    status: 'test',
    kind: 'test',
    alertId: null,
    route: null,
    transferId: null,
    at: new Date().toISOString(),
    message: 'This is a test, and nothing is wrong.',
    resolution: null,
  };
  return channel
    .send([test], timeZone)
    .then((refused) => (refused.length > 0 ? describeRefused(refused) : undefined), describeError);
}

function describeRefused(recipients: readonly string[]): string {
  return `the mail server refused ${recipients.join(', ')}`;
}

/** One line for each channel that is failing, with the cause. */
export async function describeFailingChannels(ledger: Ledger): Promise<string[]> {
  const lines: string[] = [];
  for (const channel of CHANNELS) {
    const [oldest] = await listPendingNotifications(ledger, channel);
    if (oldest?.error) lines.push(`alerts are waiting to be sent by ${channel}: ${oldest.error}`);
  }
  return lines;
}
