import { ArchiveDamaged, openArchive } from '../../storage/archive/archive.js';
import type { Delivery, FileRow, Ledger } from '../../storage/database/tables.js';
import { changeDelivery } from '../../storage/ledger/changes.js';
import {
  getDeliveredFile,
  listOutputDeliveries,
  markRevoked,
  queueDelivery,
  UNDER_WAY,
} from '../../storage/ledger/deliveries.js';
import { findRunCommit } from '../../storage/ledger/journal.js';
import { findLayouts } from '../../storage/ledger/layouts.js';
import { toJson } from '../../storage/json.js';
import { snapshotLayout } from '../../tools/inspect/snapshot.js';
import { listFiles } from '../../storage/ledger/transfers.js';
import { findWaitingCopy } from '../deliver/take-back.js';
import type { Route } from '../routes/route.js';
import { describeStatus, refuseIfNewer, refuseIfPurged, requireNeverProcessed } from './operations.js';
import { describeTaken, takeCopy, undoOperation, withdraw, type UndoContext } from './undo.js';

/** Sends the archived output again, without translating. A copy that still waits in our folder is taken back first. */
export const resend = undoOperation('resent', async (context) => {
  const { trx, transfer, route, decide, refuse } = context;
  if (transfer.cause === 'superseded') throw refuse(describeStatus(transfer));
  if (transfer.status === 'recalled' || (await findRunCommit(trx, transfer.id))?.undone)
    throw refuse(`${describeStatus(transfer)}. To send it after all, drop its file again`);
  const chosen = chooseDeliveries(context);
  const files = (await listFiles(trx, transfer.id)).filter(({ id }) =>
    chosen.some(({ fileId }) => fileId === id),
  );
  refuseIfPurged(context, files);
  if (files.some((file) => file.replacesList)) await refuseIfNewer(context);
  const statement = files.some((file) => file.movesMoney) ? requireNeverProcessed(context) : '';

  const taken = await takeBackCopies(context, chosen);
  for (const delivery of chosen) {
    await changeDelivery(trx, delivery, { ...withdraw(delivery), replaced: 1 });
    await queueDelivery(trx, delivery);
  }
  const notes = [...taken, ...(await describeOldLayouts(trx, route, files))];
  const message = [`to be sent again to ${listDestinations(chosen)}${statement}`, ...notes].join('; ');
  return decide(message, { status: 'received', step: 'deliver' });
});

function chooseDeliveries({ transfer, deliveries, order, refuse }: UndoContext): Delivery[] {
  if (deliveries.length === 0) throw refuse(`it has sent nothing; ${describeStatus(transfer)}`);
  const chosen = deliveries.filter(({ state, destination }) =>
    order.to === undefined
      ? transfer.cause !== 'unconfirmed' || state === 'unconfirmed'
      : destination === order.to,
  );
  if (chosen.length === 0) throw refuse(`it went to ${listDestinations(deliveries)}, not to ${order.to}`);
  if (chosen.some(({ state }) => UNDER_WAY.includes(state))) throw refuse('it is still being delivered');
  return chosen;
}

function listDestinations(deliveries: readonly Delivery[]): string {
  return [...new Set(deliveries.map(({ destination }) => destination))].join(' and ');
}

/** Takes back every earlier copy of the chosen deliveries. Returns the words for the timeline. */
async function takeBackCopies(context: UndoContext, chosen: readonly Delivery[]): Promise<string[]> {
  const { trx, home, transfer, order } = context;
  const taken: string[] = [];
  for (const delivery of await listOutputDeliveries(trx, transfer.id)) {
    const { fileId, position, collectedAt, openedAt } = delivery;
    if (!chosen.some((each) => each.fileId === fileId && each.position === position)) continue;
    const copy = await findWaitingCopy(trx, home, delivery);
    if (copy.parts.length > 0) await refuseIfDamaged(context, delivery);
    if (!(await takeCopy(context, copy))) continue;
    taken.push(describeTaken(delivery));
    if (collectedAt === null && (openedAt === null || order.neverProcessed))
      await markRevoked(trx, delivery.id, order.at.toISOString());
  }
  return taken;
}

/** The copy in the folder may be the only good one. */
async function refuseIfDamaged({ trx, home, refuse }: UndoContext, delivery: Delivery): Promise<void> {
  try {
    await openArchive(home).withFile(await getDeliveredFile(trx, delivery), () => undefined);
  } catch (error) {
    throw error instanceof ArchiveDamaged ? refuse(error.message) : error;
  }
}

/** A warning for each output that was written in another layout than the one that its route has today. */
export async function describeOldLayouts(
  ledger: Ledger,
  route: Pick<Route, 'formats'> | undefined,
  files: readonly FileRow[],
): Promise<string[]> {
  const warnings = new Set<string>();
  for (const { id, role, label, format } of files) {
    const today = route?.formats.outputs[label];
    if (role !== 'output' || format === null || !today) continue;
    const written = (await findLayouts(ledger, id))?.layout;
    if (today.id !== format || (written && toJson(written) !== toJson(snapshotLayout(today))))
      warnings.add(`the layout of ${format} has changed since it was written, and it goes in the old layout`);
  }
  return [...warnings];
}
