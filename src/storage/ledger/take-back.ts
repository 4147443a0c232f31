import type { Delivery, Ledger } from '../database/tables.js';
import { listDeliveriesNamed } from './collection.js';

/** What the ledger records while delivered files are taken back. None of it changes a delivery's version. */

export async function setTakeBack(ledger: Ledger, id: number, takeBack: Delivery['takeBack']): Promise<void> {
  await ledger.updateTable('deliveries').set({ takeBack }).where('id', '=', id).execute();
}

/** A take-back that has been decided, and whose files are still to be removed, stays so. */
export async function beginTakeBack(ledger: Ledger, ids: readonly number[]): Promise<void> {
  if (ids.length === 0) return;
  await ledger
    .updateTable('deliveries')
    .set({ takeBack: 'begun' })
    .where('id', 'in', ids)
    .where('takeBack', 'is', null)
    .execute();
}

/** A route's deliveries whose files may lie under hidden names. */
export function listOpenTakeBacks(ledger: Ledger, route: string): Promise<Delivery[]> {
  return ledger
    .selectFrom('deliveries')
    .selectAll()
    .where('route', '=', route)
    .where('takeBack', 'in', ['begun', 'decided'])
    .execute();
}

/** The destinations in which a name may be free only because its file is hidden, and is to be put back. */
export async function listHiddenNamesakes(
  ledger: Ledger,
  partner: string | null,
  name: string,
): Promise<string[]> {
  const rows = await ledger
    .selectFrom('deliveries')
    .select('destination')
    .where('partner', partner === null ? 'is' : '=', partner)
    .where((row) => row.and({ name, takeBack: 'begun' }))
    .execute();
  return rows.map(({ destination }) => destination);
}

/** The deliveries that were given the same name after this one, in whatever folder. */
export async function listLaterNamesakes(ledger: Ledger, delivery: Delivery): Promise<Delivery[]> {
  const { id, partner, name, deliveredAt } = delivery;
  const namesakes = await listDeliveriesNamed(ledger, partner, name ?? '');
  return namesakes.filter(
    (other) => other.id > id || (deliveredAt !== null && (other.deliveredAt ?? '') > deliveredAt),
  );
}

/** Whether the ledger was restored from a backup after a transfer came or was translated, and so may not know what has gone. */
export async function isRestoredSince(ledger: Ledger, transferId: number): Promise<boolean> {
  const lastEvent = ledger.selectFrom('events').select('id').orderBy('id', 'desc').limit(1);
  const restored = await lastEvent
    .where('transferId', 'is', null)
    .where('kind', '=', 'restored')
    .executeTakeFirst();
  const progress = await lastEvent
    .where('transferId', '=', transferId)
    .where('kind', 'in', ['received', 'translated'])
    .executeTakeFirst();
  return restored !== undefined && restored.id > (progress?.id ?? 0);
}
