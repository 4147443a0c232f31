import { randomUUID } from 'node:crypto';
import type { Delivery, DeliveryState, FileRow, Ledger } from '../database/tables.js';

/** The states in which the gateway still has to get the file there. */
export const UNDER_WAY: readonly DeliveryState[] = ['pending', 'staged', 'renaming', 'renamed'];

/** The states in which a final name is recorded, and the file or a sidecar may be renamed at any instant. */
const BEING_RENAMED: readonly DeliveryState[] = ['renaming', 'renamed'];

type NewDelivery = Pick<Delivery, 'transferId' | 'fileId' | 'route' | 'position' | 'destination' | 'holder'>;

export async function queueDelivery(ledger: Ledger, delivery: NewDelivery): Promise<void> {
  const { transferId, fileId, route, position, destination, holder } = delivery;
  await ledger
    .insertInto('deliveries')
    .values({
      transferId,
      fileId,
      route,
      position,
      destination,
      holder,
      token: randomUUID(),
      state: 'pending',
    })
    .execute();
}

export function getDeliveredFile(ledger: Ledger, { fileId }: Delivery): Promise<FileRow> {
  return ledger.selectFrom('files').selectAll().where('id', '=', fileId).executeTakeFirstOrThrow();
}

/** Deliveries of outputs, as opposed to reports. */
function selectOutputDeliveries(ledger: Ledger) {
  return ledger
    .selectFrom('deliveries')
    .innerJoin('files', 'files.id', 'deliveries.fileId')
    .selectAll('deliveries')
    .where('files.role', '=', 'output');
}

/** The deliveries that decide a transfer's status: not those of its reports, nor those that were sent again. */
export function currentDeliveries(ledger: Ledger, transferId: number): Promise<Delivery[]> {
  return selectOutputDeliveries(ledger)
    .where('deliveries.transferId', '=', transferId)
    .where('replaced', '=', 0)
    .orderBy('deliveries.id')
    .execute();
}

/** All deliveries of a transfer's outputs, those that were sent again included. Oldest first. */
export function listOutputDeliveries(ledger: Ledger, transferId: number): Promise<Delivery[]> {
  return selectOutputDeliveries(ledger)
    .where('deliveries.transferId', '=', transferId)
    .orderBy('deliveries.id')
    .execute();
}

/** Counts a delivery as never sent. It changes no state. */
export async function markRevoked(ledger: Ledger, id: number, revokedAt: string): Promise<void> {
  await ledger.updateTable('deliveries').set({ revokedAt }).where('id', '=', id).execute();
}

export async function isRevoked(ledger: Ledger, id: number): Promise<boolean> {
  const row = await ledger
    .selectFrom('deliveries')
    .select('revokedAt')
    .where('id', '=', id)
    .executeTakeFirst();
  return Boolean(row?.revokedAt);
}

/** A route's last delivery of an output whose name has an ending (with no `%` or `_`), or that had arrived by a time. */
export function findLastSent(
  ledger: Ledger,
  route: string,
  test: { readonly nameEndsWith: string } | { readonly deliveredBy: string },
): Promise<Delivery | undefined> {
  const last = selectOutputDeliveries(ledger)
    .where('route', '=', route)
    .where('revokedAt', 'is', null)
    .orderBy('deliveries.id', 'desc')
    .limit(1);
  return 'nameEndsWith' in test
    ? last.where('deliveries.name', 'like', `%${test.nameEndsWith}`).executeTakeFirst()
    : last.where('deliveredAt', '<=', test.deliveredBy).executeTakeFirst();
}

/** A route's oldest delivery in one of some states, apart from those to the destinations in `skip`. */
export function findNextDelivery(
  ledger: Ledger,
  route: string,
  states: readonly DeliveryState[],
  skip: readonly string[],
): Promise<Delivery | undefined> {
  return ledger
    .selectFrom('deliveries')
    .selectAll()
    .where('route', '=', route)
    .where('state', 'in', states)
    .$if(skip.length > 0, (query) => query.where('destination', 'not in', skip))
    .orderBy('transferId')
    .orderBy('fileId')
    .orderBy('id')
    .limit(1)
    .executeTakeFirst();
}

/** The destinations in which a route may be in the middle of a rename. */
export async function listDestinationsInDoubt(ledger: Ledger, route: string): Promise<string[]> {
  const rows = await ledger
    .selectFrom('deliveries')
    .select('destination')
    .where('route', '=', route)
    .where('state', 'in', BEING_RENAMED)
    .execute();
  return rows.map(({ destination }) => destination);
}

/** The destinations in which a route other than `route` has reserved a final name. */
export async function listOtherReservations(
  ledger: Ledger,
  {
    route,
    partner,
    name,
  }: { readonly route: string; readonly partner: string | null; readonly name: string },
): Promise<string[]> {
  const rows = await ledger
    .selectFrom('deliveries')
    .select('destination')
    .where('partner', partner === null ? 'is' : '=', partner)
    .where('name', '=', name)
    .where('state', 'in', BEING_RENAMED)
    .where('route', '!=', route)
    .execute();
  return rows.map(({ destination }) => destination);
}

export function listDeliveriesInState(ledger: Ledger, states: readonly DeliveryState[]): Promise<Delivery[]> {
  return ledger.selectFrom('deliveries').selectAll().where('state', 'in', states).execute();
}

/** A route's deliveries that are under way, and whose last attempt failed or found the name taken. */
export function listFailedDeliveries(ledger: Ledger, route: string): Promise<Delivery[]> {
  // A new attempt clears the error before it has succeeded, but not the count.
  return ledger
    .selectFrom('deliveries')
    .selectAll()
    .where('route', '=', route)
    .where('state', 'in', UNDER_WAY)
    .where((row) => row.or([row('error', 'is not', null), row('attempts', '>', 0)]))
    .execute();
}

/** Ends the back-off of a delivery. It changes no state, so an attempt under way is not disturbed. */
export async function makeDeliveryDue(ledger: Ledger, id: number): Promise<void> {
  await ledger.updateTable('deliveries').set({ dueAt: null }).where('id', '=', id).execute();
}
