import { randomUUID } from 'node:crypto';
import type { Delivery, DeliveryState, Ledger } from '../../storage/database/tables.js';

/** The states in which the gateway still has to get the file there. */
export const UNDER_WAY: readonly DeliveryState[] = ['pending', 'staged', 'renaming', 'renamed'];

type Errand = Pick<Delivery, 'transferId' | 'fileId' | 'route' | 'position' | 'destination' | 'holder'>;

export async function queueDelivery(ledger: Ledger, errand: Errand): Promise<void> {
  const { transferId, fileId, route, position, destination, holder } = errand;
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

/** The deliveries that decide a transfer's status: not those of its reports, nor those that were sent again. */
export function currentDeliveries(ledger: Ledger, transferId: number): Promise<Delivery[]> {
  return ledger
    .selectFrom('deliveries')
    .innerJoin('files', 'files.id', 'deliveries.fileId')
    .selectAll('deliveries')
    .where('deliveries.transferId', '=', transferId)
    .where('files.role', '=', 'output')
    .where('replaced', '=', 0)
    .orderBy('deliveries.id')
    .execute();
}
