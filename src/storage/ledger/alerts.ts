import type { Insertable } from 'kysely';
import { UsageError } from '../../common/errors/errors.js';
import type { AlertKind, AlertRow, ChannelName } from '../database/alert-tables.js';
import type { Ledger, Tables, Transfer } from '../database/tables.js';
import { recordDecision, type Decision } from './audit.js';
import { atomically } from './changes.js';
import { gone } from './gone.js';
import { listNotifiedChannels, queueNotifications } from './notifications.js';

/** An alert that has been raised, as operators see it. */
export interface Alert extends Omit<AlertRow, 'standingKey' | 'scope' | 'since' | 'raisedAt'> {
  readonly raisedAt: string;
}

/** The alerts whose condition is active. The test is a range, so that the index on the key serves it. */
function selectActive(ledger: Ledger) {
  return ledger.selectFrom('alerts').where('standingKey', '>', '');
}

function selectRaised(alerts: ReturnType<typeof selectActive>) {
  return alerts
    .select(['id', 'kind', 'route', 'transferId', 'message', 'raisedAt', 'clearedAt', 'resolution'])
    .where('raisedAt', 'is not', null)
    .$narrowType<{ raisedAt: string }>();
}

/** Oldest first. */
export async function openAlerts(ledger: Ledger): Promise<Alert[]> {
  const open = await selectRaised(selectActive(ledger)).where('clearedAt', 'is', null).execute();
  // Sorted here, because ordering by id would lead SQLite through the whole table.
  return open.sort((one, other) => one.id - other.id);
}

/** Cleared ones too, newest first. */
export function latestAlerts(ledger: Ledger, limit: number): Promise<Alert[]> {
  return selectRaised(ledger.selectFrom('alerts')).orderBy('id', 'desc').limit(limit).execute();
}

/** The active alerts of one check, including those that are not raised yet and those that were dismissed. */
export function listActiveAlerts(ledger: Ledger, scope: string): Promise<AlertRow[]> {
  return selectActive(ledger).selectAll().where('scope', '=', scope).execute();
}

export async function listActiveScopes(ledger: Ledger, kind: AlertKind): Promise<string[]> {
  const rows = await selectActive(ledger).select('scope').distinct().where('kind', '=', kind).execute();
  return rows.map(({ scope }) => scope);
}

/** Returns nothing if another node has just inserted the alert for the same condition. */
export function insertAlert(
  ledger: Ledger,
  alert: Insertable<Tables['alerts']>,
): Promise<AlertRow | undefined> {
  return ledger
    .insertInto('alerts')
    .values(alert)
    .onConflict((conflict) => conflict.column('standingKey').doNothing())
    .returningAll()
    .executeTakeFirst();
}

/** Raises an alert and queues its notifications. Returns `false` if another node has raised it. */
export function raiseAlert(
  ledger: Ledger,
  id: number,
  raised: Pick<Alert, 'raisedAt' | 'message'>,
  channels: readonly ChannelName[],
): Promise<boolean> {
  return atomically(ledger, async (trx) => {
    const { numUpdatedRows } = await trx
      .updateTable('alerts')
      .set(raised)
      .where('id', '=', id)
      .where('raisedAt', 'is', null)
      .executeTakeFirst();
    if (numUpdatedRows > 0n) await queueNotifications(trx, id, 'raised', channels);
    return numUpdatedRows > 0n;
  });
}

export async function rewordAlert(ledger: Ledger, id: number, message: string): Promise<void> {
  await ledger.updateTable('alerts').set({ message }).where('id', '=', id).execute();
}

/** Records that an alert's condition has ended, and returns whether the alert was open. One never raised is deleted. */
export function endAlert(ledger: Ledger, id: number, at: Date, resolution: string): Promise<boolean> {
  return atomically(ledger, async (trx) => {
    await trx.deleteFrom('alerts').where('id', '=', id).where('raisedAt', 'is', null).execute();
    await trx.updateTable('alerts').set({ standingKey: null }).where('id', '=', id).execute();
    return (await clearAlert(trx, id, at, resolution)) !== undefined;
  });
}

/** Closes an alert whose condition an operator accepts. It is not raised again while that condition lasts. */
export function dismissAlert(ledger: Ledger, id: number, decision: Decision): Promise<void> {
  return atomically(ledger, async (trx) => {
    const alert = await clearAlert(trx, id, decision.at, 'an operator dismissed it');
    if (!alert) throw new UsageError(`there is no open alert ${id}`);
    const { kind, transferId } = alert;
    const message = `alert ${id} (${kind}) dismissed`;
    await recordDecision(trx, decision, { action: 'dismissed', target: `alert ${id}`, message, transferId });
  });
}

/** Returns the alert if it was open. The channels that were notified of it are notified that it has cleared. */
async function clearAlert(
  trx: Ledger,
  id: number,
  at: Date,
  resolution: string,
): Promise<AlertRow | undefined> {
  const alert = await trx
    .updateTable('alerts')
    .set({ clearedAt: at.toISOString(), resolution })
    .where('id', '=', id)
    .where('raisedAt', 'is not', null)
    .where('clearedAt', 'is', null)
    .returningAll()
    .executeTakeFirst();
  if (alert) await queueNotifications(trx, id, 'cleared', await listNotifiedChannels(trx, id));
  return alert;
}

/** The transfers that have gone without their rejected records, and have never had an alert for it. */
export function listUnalertedSkips(ledger: Ledger): Promise<Transfer[]> {
  return ledger
    .selectFrom('transfers')
    .selectAll()
    .where('rejected', '>', 0)
    .where(gone)
    .where(({ not, exists, selectFrom }) => {
      const alerts = selectFrom('alerts')
        .select('alerts.id')
        .whereRef('alerts.transferId', '=', 'transfers.id')
        .where('kind', '=', 'skipped');
      return not(exists(alerts));
    })
    .execute();
}

/** The id of a route's latest transfer that has gone with all its records. A discarded one may not have arrived. */
export async function findLastComplete(ledger: Ledger, route: string | null): Promise<number | undefined> {
  const last = await ledger
    .selectFrom('transfers')
    .select('id')
    .where('route', '=', route)
    .where(gone)
    .where('status', '!=', 'failed')
    .where('rejected', '=', 0)
    .where('read', '>', 0)
    .orderBy('receivedAt', 'desc')
    .orderBy('id', 'desc')
    .limit(1)
    .executeTakeFirst();
  return last?.id;
}
