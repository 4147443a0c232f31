import { randomUUID } from 'node:crypto';
import type { AlertKind, AlertRow, Notice } from '../database/alert-tables.js';
import { UsageError } from '../../common/errors/errors.js';
import { appendAudit, type Decision } from './audit.js';
import { addEvent, atomically } from './changes.js';
import type { Ledger } from '../database/tables.js';

export type { AlertKind, AlertRow, Notice };

export interface Alert extends Omit<AlertRow, 'standingKey' | 'scope' | 'since' | 'raisedAt'> {
  readonly raisedAt: string;
}

function raisedAlerts(ledger: Ledger) {
  return ledger
    .selectFrom('alerts')
    .select(['id', 'kind', 'route', 'transferId', 'message', 'raisedAt', 'clearedAt', 'resolution'])
    .where('raisedAt', 'is not', null)
    .$narrowType<{ raisedAt: string }>();
}

/** Oldest first. */
export async function openAlerts(ledger: Ledger): Promise<Alert[]> {
  // Sorted here, because ordering by id would lead SQLite through the whole table.
  const open = await raisedAlerts(ledger)
    .where('standingKey', '>', '')
    .where('clearedAt', 'is', null)
    .execute();
  return open.sort((one, other) => one.id - other.id);
}

/** Cleared ones too, newest first. */
export function latestAlerts(ledger: Ledger, limit: number): Promise<Alert[]> {
  return raisedAlerts(ledger).orderBy('id', 'desc').limit(limit).execute();
}

/** Closes an alert whose trouble an operator accepts. It is not raised again while that trouble stands. */
export function dismissAlert(ledger: Ledger, id: number, decision: Decision): Promise<void> {
  const { who, why, at } = decision;
  return atomically(ledger, async (trx) => {
    const alert = await clearAlert(trx, id, at, 'an operator dismissed it');
    if (!alert) throw new UsageError(`there is no open alert ${id}`);
    const message = `alert ${id} (${alert.kind}) dismissed`;
    await addEvent(trx, alert.transferId, at.toISOString(), { kind: 'dismissed', message, who, why });
    await appendAudit(trx, decision, { action: 'dismissed', target: `alert ${id}`, detail: why });
  });
}

/** Gives the alert if it was open. The channels that were told of it are told of its end. */
export async function clearAlert(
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
  if (!alert) return undefined;
  const told = await trx.selectFrom('notices').select('channel').where('alertId', '=', id).execute();
  await oweNotices(
    trx,
    id,
    'cleared',
    told.map(({ channel }) => channel),
  );
  return alert;
}

export async function oweNotices(
  trx: Ledger,
  alertId: number,
  status: Notice['status'],
  channels: readonly Notice['channel'][],
): Promise<void> {
  for (const channel of channels)
    await trx.insertInto('notices').values({ alertId, status, channel, token: randomUUID() }).execute();
}
