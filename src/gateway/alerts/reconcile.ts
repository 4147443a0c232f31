import { clearAlert, oweNotices, type AlertRow, type Notice } from '../../storage/ledger/alerts.js';
import type { Check, Trouble, Watching } from './trouble.js';

export const CHANNELS: readonly Notice['channel'][] = ['email', 'webhook'];

/**
 * Brings the alerts of one check into line with what it finds. Each change is conditional, so any number of nodes
 * may do this at once. The alerts are read before the look, so that a slow node cannot clear one newer than its look.
 */
export async function reconcile(watching: Watching, check: Check): Promise<void> {
  const standing = await watching.ledger
    .selectFrom('alerts')
    .selectAll()
    .where('standingKey', '>', '')
    .where('scope', '=', check.scope)
    .execute();
  const troubles = new Map((await check.find(standing)).map((trouble) => [trouble.key, trouble]));
  for (const alert of standing) {
    if (!troubles.has(alert.standingKey ?? '')) await end(watching, alert, check);
  }
  const known = new Map(standing.map((alert) => [alert.standingKey, alert]));
  for (const trouble of troubles.values()) {
    const alert = known.get(trouble.key) ?? (await enter(watching, trouble, check.scope));
    if (alert?.raisedAt === null) await raiseIfLasting(watching, alert, trouble);
  }
}

/** Senders choose the names of their files, and an alert leaves the machine: it keeps nothing shaped like an SSN. */
function shareable(message: string): string {
  return message
    .replace(/(?<!\d)\d{3}([- ]?)\d\d\1\d{4}(?!\d)/g, '#########')
    .replace(/[\p{Cc}\p{Bidi_Control}]/gu, '?');
}

function enter({ ledger, now }: Watching, trouble: Trouble, scope: string): Promise<AlertRow | undefined> {
  const { key, kind, route, transferId, message, since = now().toISOString() } = trouble;
  return ledger
    .insertInto('alerts')
    .values({ standingKey: key, scope, kind, route, transferId, message: shareable(message), since })
    .onConflict((conflict) => conflict.column('standingKey').doNothing())
    .returningAll()
    .executeTakeFirst();
}

async function raiseIfLasting(watching: Watching, alert: AlertRow, trouble: Trouble): Promise<void> {
  const { ledger, config, log } = watching;
  const now = watching.now();
  if (trouble.graceMs && now.getTime() - Date.parse(alert.since) < trouble.graceMs) return;
  const message = shareable(trouble.message);
  const channels = CHANNELS.filter((channel) => config.alerts[channel]);
  const isOurs = await ledger.transaction().execute(async (trx) => {
    const { numUpdatedRows } = await trx
      .updateTable('alerts')
      .set({ raisedAt: now.toISOString(), message })
      .where('id', '=', alert.id)
      .where('raisedAt', 'is', null)
      .executeTakeFirst();
    if (numUpdatedRows > 0n) await oweNotices(trx, alert.id, 'raised', channels);
    return numUpdatedRows > 0n;
  });
  if (isOurs) log.warn(fieldsOf(alert), `alert ${alert.id}: ${message}`);
}

async function end({ ledger, now, log }: Watching, alert: AlertRow, check: Check): Promise<void> {
  const resolution = shareable(await check.resolutionOf(alert));
  const wasOpen = await ledger.transaction().execute(async (trx) => {
    // One that passed before it was raised leaves no trace.
    await trx.deleteFrom('alerts').where('id', '=', alert.id).where('raisedAt', 'is', null).execute();
    await trx.updateTable('alerts').set({ standingKey: null }).where('id', '=', alert.id).execute();
    return clearAlert(trx, alert.id, now(), resolution);
  });
  if (wasOpen) log.info(fieldsOf(alert), `alert ${alert.id} is cleared: ${resolution}`);
}

function fieldsOf({ id, kind, route }: AlertRow): object {
  return { alert: id, kind, route: route ?? undefined };
}
