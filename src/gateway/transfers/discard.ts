import type { Delivery, Ledger } from '../../storage/database/tables.js';
import { addEvent, changeDelivery, changeTransfer } from '../../storage/ledger/changes.js';
import { listOutputDeliveries } from '../../storage/ledger/deliveries.js';
import { hasGone } from '../../storage/ledger/gone.js';
import { findRunCommit, isOlderThanJournal } from '../../storage/ledger/journal.js';
import { isRestoredSince } from '../../storage/ledger/take-back.js';
import { describeStatus } from './operations.js';
import {
  describeTaken,
  isOpen,
  refuseIfHandingOver,
  revokeDeliveries,
  rollBackState,
  undoOperation,
  withdraw,
  type UndoContext,
} from './undo.js';

/** Gives a transfer up, and undoes what it changed in its mapping's state. Its files stay in the archive. */
export const discard = undoOperation('discarded', async (context) => {
  const { trx, transfer, deliveries, order, refuse } = context;
  if (transfer.step === null) {
    const advice = transfer.deliveredAt === null ? '' : '. To take it back, recall it';
    throw refuse(describeStatus(transfer) + advice);
  }
  const open = deliveries.filter(isOpen);
  refuseIfHandingOver(context, open);
  const originals = await findOriginals(trx, transfer.id);
  if (originals) return discardResend(context, open, originals);

  if (order.keepState) await refuseIfNothingToKeep(context);
  const isInState = await mayHaveChangedState(context);
  const notes = isInState ? await rollBackState(context) : [];
  // The state may forget a file only if the partner does not have it.
  if (isInState && !order.keepState) notes.push(...(await revokeDeliveries(context)));
  else for (const delivery of open) await changeDelivery(trx, delivery, withdraw(delivery));

  const { who, why } = order;
  const at = order.at.toISOString();
  await changeTransfer(trx, transfer, at, {
    status: 'failed',
    step: null,
    cause: 'discarded',
    reason: `discarded by ${who}: ${why}`,
    dueAt: null,
    deliveredAt: null,
  });
  // Asked after the change, since until then the transfer counts as gone for being on its way.
  if (await hasGone(trx, transfer)) notes.push('some of it may have reached the partner');
  const message = ['given up', ...notes].join('; ');
  await addEvent(trx, transfer.id, at, { kind: 'discarded', message, who, why });
});

async function mayHaveChangedState({ trx, transfer, route }: UndoContext): Promise<boolean> {
  if (transfer.step !== 'deliver') return false;
  if (await findRunCommit(trx, transfer.id)) return true;
  return route?.state !== undefined && isOlderThanJournal(trx, route.state);
}

/**
 * After a restore, `--keep-state` says that the partner has the file. If the backup's state does not count it, the
 * next file would send the same changes again.
 */
async function refuseIfNothingToKeep({ trx, transfer, route, refuse }: UndoContext): Promise<void> {
  if (transfer.step !== 'translate' || route?.state === undefined) return;
  if (!(await isRestoredSince(trx, transfer.id))) return;
  const release = transfer.status === 'held' ? 'repair or release it as was done before, ' : '';
  throw refuse(
    `the restored state "${route.state}" does not count it yet, so the next file could repeat it. If the partner has it, ` +
      `${release}run "crossdock serve --once" while deliveries are paused, and then discard it with --keep-state. ` +
      'If the partner does not, leave out --keep-state',
  );
}

/**
 * The earlier deliveries that a transfer's open ones repeat. It gives none unless all of those are resends, and the
 * partner has had something: if every copy was taken back unread, giving up the resend gives up the transfer.
 */
export async function findOriginals(ledger: Ledger, transferId: number): Promise<Delivery[] | undefined> {
  const all = await listOutputDeliveries(ledger, transferId);
  const delivered = all.filter(({ state }) => state === 'delivered');
  const isStanding = ({ revokedAt }: Delivery): boolean => revokedAt === null;
  const originals = all.filter(isOpen).map(({ fileId, position }) => {
    const earlier = delivered.filter((each) => each.fileId === fileId && each.position === position);
    return earlier.findLast(isStanding) ?? earlier.at(-1);
  });
  const isResend = originals.length > 0 && originals.every((each) => each !== undefined);
  return isResend && delivered.some(isStanding) ? originals : undefined;
}

/** The earlier deliveries count again, and the status follows from them. */
async function discardResend(
  { trx, decide }: UndoContext,
  open: readonly Delivery[],
  originals: readonly Delivery[],
): Promise<unknown> {
  for (const delivery of open) await changeDelivery(trx, delivery, { ...withdraw(delivery), replaced: 1 });
  for (const original of originals) await changeDelivery(trx, original, { replaced: 0 });
  const missing = originals
    .filter(({ revokedAt }) => revokedAt !== null)
    .map((original) => `${describeTaken(original)}, and only another resend puts it there again`);
  return decide(['the resend is given up, and what was delivered before stands', ...missing].join('; '), {});
}
