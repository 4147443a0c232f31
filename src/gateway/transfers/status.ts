import { changeTransfer, withName } from '../../storage/ledger/changes.js';
import type { Delivery, Ledger, Transfer } from '../../storage/database/tables.js';
import { getTransfer } from '../../storage/ledger/transfers.js';
import { hold } from './timeline.js';
import { currentDeliveries, UNDER_WAY } from '../../storage/ledger/deliveries.js';

/** Recomputes a transfer's status from its deliveries. Call it in the transaction that changed one. */
export async function updateStatus(trx: Ledger, transferId: number, at: string): Promise<Transfer> {
  const transfer = await getTransfer(trx, transferId);
  if (transfer.step !== 'deliver' && transfer.status !== 'delivered') return transfer;
  const deliveries = await currentDeliveries(trx, transferId);
  const reason = deliveries.find(({ state }) => state === 'unconfirmed')?.error;
  if (reason)
    return transfer.status === 'held' ? transfer : hold(trx, transfer, at, { cause: 'unconfirmed', reason });

  const sent = deliveries.filter(({ state }) => state === 'delivered');
  const names = sent.reduce((all, { name }) => (name ? withName(all, name) : all), transfer.names);
  const derived = deriveStatus(deliveries, sent);
  const deliveredAt = derived.step ? null : (transfer.deliveredAt ?? at);
  return changeTransfer(trx, transfer, at, {
    ...derived,
    cause: null,
    ...(names !== transfer.names && { names }),
    deliveredAt,
  });
}

function deriveStatus(
  deliveries: Delivery[],
  sent: Delivery[],
): Pick<Transfer, 'status' | 'step' | 'reason'> {
  const open = deliveries.filter(({ state }) => UNDER_WAY.includes(state));
  const reason = open.find(({ error }) => error)?.error ?? null;
  if (open.length > 0) return { status: reason ? 'retrying' : 'received', step: 'deliver', reason };
  if (sent.length === 0) return { status: 'delivered', step: null, reason: 'there was nothing to send' };
  const forPartners = sent.filter(({ partner }) => partner !== null);
  const isCollected = forPartners.length > 0 && forPartners.every(({ collectedAt }) => collectedAt !== null);
  return { status: isCollected ? 'collected' : 'delivered', step: null, reason: null };
}
