import type { Delivery, Transfer } from '../../storage/database/tables.js';
import { describeStatus } from './operations.js';
import { mayHaveGone, revokeDeliveries, rollBackState, undoOperation } from './undo.js';

/** A transfer can be recalled once it is delivered, or some of it is. Before that it can be discarded. */
export function isRecallable(
  { status, step, deliveredAt }: Transfer,
  deliveries: readonly Delivery[],
): boolean {
  if (step === 'deliver') return deliveredAt !== null || deliveries.some(mayHaveGone);
  return status === 'delivered' || status === 'collected';
}

/** Undoes a transfer that has gone: its files leave our folders, and the state is as if it had never come. */
export const recall = undoOperation('recalled', async (context) => {
  const { transfer, deliveries, order, decide, refuse } = context;
  if (!isRecallable(transfer, deliveries)) {
    const advice = transfer.step === null ? '' : '. Nothing of it has gone, so discard it instead';
    throw refuse(describeStatus(transfer) + advice);
  }
  const state = await rollBackState(context);
  const files = await revokeDeliveries(context);
  return decide([...files, ...state].join('; ') || 'it had sent nothing', {
    status: 'recalled',
    step: null,
    cause: null,
    reason: `recalled by ${order.who}: ${order.why}`,
    dueAt: null,
    deliveredAt: null,
  });
});
