import { plural } from '../../common/values/text.js';
import type { Delivery, Ledger, Transfer } from '../../storage/database/tables.js';
import { changeDelivery, type DeliveryChanges } from '../../storage/ledger/changes.js';
import { listOutputDeliveries, UNDER_WAY } from '../../storage/ledger/deliveries.js';
import { findRunCommit, listDependents, undoCommit, type Dependent } from '../../storage/ledger/journal.js';
import { lockState } from '../../storage/ledger/state.js';
import { isRestoredSince } from '../../storage/ledger/take-back.js';
import { readFixedTarget } from '../deliver/staging.js';
import { findWaitingCopy, hideCopy, withTakeBack, type WaitingCopy } from '../deliver/take-back.js';
import { operation, type Operation, type OperationContext, type Order } from './operations.js';

/** What recall, discard and resend share: undoing a transfer's changes to the state, and taking its files back. */

export interface HomeOrder extends Order {
  /** The home, from which the folders of deliveries are found. */
  readonly home: string;
}

export interface UndoContext extends OperationContext {
  readonly home: string;
}

type Routes = Parameters<Operation>[1];
export type UndoOperation = (
  ledger: Ledger,
  routes: Routes,
  id: number,
  order: HomeOrder,
) => Promise<Transfer>;

/** An operation that may take files back. */
export function undoOperation(
  done: string,
  perform: (context: UndoContext) => Promise<unknown>,
): UndoOperation {
  return (ledger, routes, id, order) => {
    const operate = operation(done, (context) => perform({ ...context, home: order.home }));
    return withTakeBack(ledger, order, [id], (trx) => operate(trx, routes, id, order));
  };
}

/** Does the same to all of some transfers or, if one refuses, to none. The last to have changed the state goes first. */
export function operateOnAll(
  operate: UndoOperation,
  ledger: Ledger,
  routes: Routes,
  ids: readonly number[],
  order: HomeOrder,
): Promise<Transfer[]> {
  return withTakeBack(ledger, order, ids, async (trx) => {
    const queue = [];
    for (const id of new Set(ids)) queue.push({ id, version: (await findRunCommit(trx, id))?.version ?? 0 });
    queue.sort((one, other) => other.version - one.version || other.id - one.id);
    const transfers = [];
    for (const { id } of queue) transfers.push(await operate(trx, routes, id, order));
    return transfers;
  });
}

const KEEP_STATE = 'pass --keep-state, and then correct the state';

/** Puts back what the transfer changed in its mapping's state. Returns the words for the timeline. */
export async function rollBackState({ trx, transfer, route, order, refuse }: UndoContext): Promise<string[]> {
  const commit = await findRunCommit(trx, transfer.id);
  if (route && route.state === undefined && !commit) return [];
  if (order.keepState) return ['the state is left as it is, and still counts it as sent'];
  if (!commit) {
    const why = route
      ? `it was translated before the journal of state changes began, so what it changed in the state "${route.state}" is not known`
      : 'its route is no longer in the config, so it is not known whether it changed any state';
    throw refuse(`${why}. To go on all the same, ${KEEP_STATE}`);
  }
  await lockState(trx, commit.state);
  if (commit.purged)
    throw refuse(
      `its journal of state changes was purged with its files. To go on all the same, ${KEEP_STATE}`,
    );
  const dependents = await listDependents(trx, commit);
  if (dependents.length > 0) throw refuse(describeDependents(commit.state, dependents));
  await undoCommit(trx, commit, order.at.toISOString());
  return [`${plural(commit.changed, 'change')} to the state "${commit.state}" undone`];
}

/** Only this many are named: those that would have to be undone first. */
const MOST_NAMED = 10;

function describeDependents(state: string, dependents: readonly Dependent[]): string {
  const named = dependents.slice(0, MOST_NAMED).map(({ transferId, at, because }) => {
    const subject = transferId === null ? `a correction on ${at.slice(0, 10)}` : `transfer ${transferId}`;
    const did = {
      changed: 'changed the same entries',
      read: 'worked from entries that it changed',
      purged: 'may have changed the same entries, and its journal was purged',
    }[because];
    return `${subject} ${did}`;
  });
  if (dependents.length > MOST_NAMED) named.push(`and ${dependents.length - MOST_NAMED} more`);
  const canUndo = dependents.every(({ transferId, because }) => transferId !== null && because !== 'purged');
  const advice = canUndo ? 'Recall or discard the later ones first, or' : 'To go on all the same,';
  return `later work builds on it in the state "${state}": ${named.join('; ')}. ${advice} ${KEEP_STATE}`;
}

/**
 * Makes it so that the partner has none of a transfer's files: stops those on their way, and takes back those that
 * wait. For any other, it needs the operator's statement. Returns the words for the timeline.
 */
export async function revokeDeliveries(context: UndoContext): Promise<string[]> {
  const { trx, home, transfer, order, refuse } = context;
  const doubts: string[] = [];
  function noteDoubt(doubt: string): void {
    if (!order.neverProcessed)
      throw refuse(
        `${doubt}. Ask the partner, and pass --never-processed to state that it never processed the file`,
      );
    doubts.push(doubt);
  }

  const all = await listOutputDeliveries(trx, transfer.id);
  const standing = all.filter(({ revokedAt }) => revokedAt === null);
  refuseIfHandingOver(context, standing);
  if (!standing.every(mayHaveGone) && (await isRestoredSince(trx, transfer.id)))
    noteDoubt(
      'it may have gone out after the backup that this home was restored from (if so, discard it with --keep-state)',
    );

  // Everything is looked at before anything is touched, so that a refusal seldom has to put a file back.
  const copies: WaitingCopy[] = [];
  for (const delivery of standing.filter(mayHaveGone)) {
    const copy = await findWaitingCopy(trx, home, delivery);
    const doubt = findDoubt(copy);
    if (doubt) noteDoubt(doubt);
    copies.push(copy);
  }
  const taken: string[] = [];
  for (const copy of copies) {
    if (await takeCopy(context, copy)) taken.push(describeTaken(copy.delivery));
    else if (!findDoubt(copy)) noteDoubt(describeLeft(copy.delivery));
  }

  for (const delivery of all) {
    const revokedAt = delivery.revokedAt ?? order.at.toISOString();
    const ending = delivery.state === 'delivered' ? ({ state: 'recalled' } as const) : withdraw(delivery);
    await changeDelivery(trx, delivery, { ...ending, revokedAt });
  }
  const statement = doubts.length > 0 ? ['the operator states that the partner never processed it'] : [];
  return [...taken, ...doubts, ...statement];
}

/** Takes what is left of a delivery out of its folder. Gives whether all of it was still there. */
export async function takeCopy({ trx, refuse }: UndoContext, copy: WaitingCopy): Promise<boolean> {
  const outcome = await hideCopy(trx, copy);
  const { name, destination } = copy.delivery;
  if (outcome === 'being read') throw refuse(`${name} is being read in ${destination} at this moment`);
  return outcome === 'taken';
}

function findDoubt({ delivery, isWhole }: WaitingCopy): string | undefined {
  const { name, destination, partner, deliveredAt, collectedAt, openedAt } = delivery;
  if (collectedAt !== null) return `${partner} has collected ${name}`;
  if (openedAt !== null) return `${partner} has begun to read ${name}`;
  if (name === null || (!isWhole && deliveredAt === null)) return `a file may have reached ${destination}`;
  if (readFixedTarget(delivery)?.kind === 'remote')
    return `${name} went to the remote ${destination}, where the partner must delete it`;
  return isWhole ? undefined : describeLeft(delivery);
}

function describeLeft({ name, destination }: Delivery): string {
  return `${name}, or a file that goes with it, has left ${destination}`;
}

export function describeTaken({ name, destination }: Delivery): string {
  return `${name} was taken back from ${destination}`;
}

/** Whether the gateway, or an operator who is to confirm it, still has to end a delivery. */
export function isOpen({ state }: Delivery): boolean {
  return UNDER_WAY.includes(state) || state === 'unconfirmed';
}

/** A delivery in doubt may have no name: it loses the one recorded if its next attempt finds that taken. */
export function mayHaveGone({ name, state, mayHaveArrived }: Delivery): boolean {
  return name !== null || mayHaveArrived === 1 || ['renaming', 'unconfirmed', 'delivered'].includes(state);
}

/** The changes that give up a delivery, if it is open. */
export function withdraw(delivery: Delivery): DeliveryChanges {
  return isOpen(delivery) ? { state: 'withdrawn', mayHaveArrived: mayHaveGone(delivery) ? 1 : 0 } : {};
}

export function refuseIfHandingOver({ refuse }: OperationContext, deliveries: readonly Delivery[]): void {
  if (deliveries.some((each) => isOpen(each) && each.name !== null && each.error === null))
    throw refuse('it is being handed over right now');
}
