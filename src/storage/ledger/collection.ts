import type { Insertable } from 'kysely';
import type { Delivery, Ledger, Tables } from '../database/tables.js';
import { listTransfers } from './transfers.js';

/** What partners do on the SFTP server, and which delivered files are still waiting to be collected. */

export async function insertPartnerEvent(
  ledger: Ledger,
  event: Insertable<Tables['partnerEvents']>,
): Promise<void> {
  await ledger.insertInto('partnerEvents').values(event).execute();
}

export async function findLastPartnerEvent(ledger: Ledger, partner: string, kind: string) {
  const event = await ledger
    .selectFrom('partnerEvents')
    .select(['at', 'address', 'detail'])
    .where((row) => row.and({ partner, kind }))
    .orderBy('id', 'desc')
    .limit(1)
    .executeTakeFirst();
  return event ?? null;
}

/** The deliveries under one name to a partner's outbox or, with `null`, to anywhere else. Newest first. */
export function listDeliveriesNamed(
  ledger: Ledger,
  partner: string | null,
  name: string,
): Promise<Delivery[]> {
  return ledger
    .selectFrom('deliveries')
    .selectAll()
    .where('partner', partner === null ? 'is' : '=', partner)
    .where('name', '=', name)
    .orderBy('id', 'desc')
    .execute();
}

/** Leaves the delivery's version alone, because a partner may collect a file before its state is `delivered`. */
export async function markCollected(ledger: Ledger, id: number, collectedAt: string): Promise<void> {
  await ledger.updateTable('deliveries').set({ collectedAt }).where('id', '=', id).execute();
}

/** Records the first time that a partner opened a file, unless it has been taken back. */
export async function markOpened(ledger: Ledger, id: number, openedAt: string): Promise<void> {
  await ledger
    .updateTable('deliveries')
    .set({ openedAt })
    .where((row) => row.and({ id, openedAt: null, revokedAt: null }))
    .execute();
}

function selectDeliveredOutputs(ledger: Ledger, route: string) {
  return ledger
    .selectFrom('deliveries')
    .innerJoin('files', 'files.id', 'deliveries.fileId')
    .selectAll('deliveries')
    .where((row) => row.and({ route, state: 'delivered', replaced: 0, role: 'output' }));
}

/** The outputs of a route that these partners have not collected. */
export function listUncollected(
  ledger: Ledger,
  route: string,
  partners: readonly string[],
): Promise<Delivery[]> {
  return selectDeliveredOutputs(ledger, route)
    .where('partner', 'in', partners)
    .where('collectedAt', 'is', null)
    .execute();
}

/** The outputs that a route delivered under any of these names to a folder that is no partner's outbox. */
export function listDeliveredTo(
  ledger: Ledger,
  route: string,
  folder: string,
  names: readonly string[],
): Promise<Delivery[]> {
  return selectDeliveredOutputs(ledger, route)
    .where('partner', 'is', null)
    .where('deliveries.name', 'in', names)
    .where('destination', '=', folder)
    .execute();
}

/**
 * The latest files, reports included, that wait in a partner's outbox, newest first. It looks at `limit` transfers of each
 * route and status that may have one, since those are few, and all that the partner ever got are many.
 */
export async function listLatestWaiting(
  ledger: Ledger,
  partner: string,
  routes: readonly string[],
  limit: number,
): Promise<Delivery[]> {
  const ids: number[] = [];
  // One route and one status at a time, since with lists of them SQLite walks the whole log.
  for (const route of routes) {
    for (const status of ['retrying', 'held', 'delivered'] as const) {
      const found = await listTransfers(ledger, { routes: [route], statuses: [status], limit });
      ids.push(...found.map(({ id }) => id));
    }
  }
  if (ids.length === 0) return [];
  const deliveries = await ledger
    .selectFrom('deliveries')
    .selectAll()
    .where('transferId', 'in', ids)
    .orderBy('id', 'desc')
    .execute();
  return deliveries.filter(
    (each) => each.partner === partner && each.state === 'delivered' && !each.collectedAt && !each.replaced,
  );
}
