import {
  changeTransfer,
  setWaitReason,
  type TransferChanges,
  withName,
} from '../../storage/ledger/changes.js';
import type { Cause, Ledger, Transfer, Delivery } from '../../storage/database/tables.js';
import type { RouteContext } from '../route-context.js';
import { getTransfer } from '../../storage/ledger/transfers.js';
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
  // A resend keeps the time of the first delivery.
  const deliveredAt = transfer.deliveredAt ?? (derived.step ? null : at);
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

/** Writes a line about a transfer to the daemon's log. Call it once the ledger has committed. */
export function announce(
  run: RouteContext,
  transfer: Pick<Transfer, 'id' | 'file'>,
  message: string,
  level: 'info' | 'warn' = 'info',
): void {
  run.log[level]({ transfer: transfer.id, file: transfer.file }, message);
}

/** Stops a transfer until an operator decides. Every hold goes through here. */
export function hold(
  ledger: Ledger,
  transfer: Transfer,
  at: string,
  { cause, reason }: { readonly cause: Cause; readonly reason: string },
  further: TransferChanges = {},
): Promise<Transfer> {
  const changes: TransferChanges = { ...further, status: 'held', cause, reason, attempts: 0, dueAt: null };
  return changeTransfer(ledger, transfer, at, changes, { kind: 'held', message: reason });
}

/** Records what the transfers that are queued at a step are waiting for. It changes no state. */
export async function explainWait(
  run: RouteContext,
  step: 'translate' | 'deliver',
  reason: string,
  afterId = 0,
): Promise<void> {
  await setWaitReason(run.ledger, { route: run.route.name, step, afterId }, reason);
}
