import { UsageError } from '../../common/errors/errors.js';
import { describeEndpoint } from '../../config/endpoint.js';
import type { DestinationConfig } from '../../config/route.js';
import type { Delivery, DeliveryState, FileRow } from '../../storage/database/tables.js';
import {
  addEvent,
  atomically,
  changeDelivery,
  ConflictError,
  type DeliveryChanges,
  type NewEvent,
} from '../../storage/ledger/changes.js';
import { findNextDelivery, getDeliveredFile, UNDER_WAY } from '../../storage/ledger/deliveries.js';
import { pauseReason } from '../../storage/ledger/pause.js';
import { listDeliveries } from '../../storage/ledger/transfers.js';
import { describeError, nextAttemptAt } from '../retry.js';
import type { RouteContext } from '../route-context.js';
import { carries, type Route } from '../routes/route.js';
import { describePause, findDeliveryPause } from '../transfers/pause.js';
import { updateStatus, announce, explainWait } from '../transfers/status.js';
import { DeliveryAttempt, type SendResult } from './send.js';
import { readFixedTarget } from './staging.js';
import { finishTakeBacks } from './take-back.js';

/** Sends what is due. Each destination gets its files in order, and one that is stuck does not stop another. */
export async function deliverDue(context: RouteContext): Promise<number> {
  const { ledger, route } = context;
  const stuck: string[] = [];
  let delivered = 0;
  await finishTakeBacks(ledger, context.home, route.name, context.now());
  while (context.phase() !== 'halted') {
    const delivery = await findNextDelivery(ledger, route.name, queuedStates(route), stuck);
    if (!delivery) break;
    const paused = await pauseReason(ledger);
    if (paused !== undefined) {
      await explainWait(context, 'deliver', `waiting, because deliveries are paused: ${paused}`);
      break;
    }
    const { id, state, dueAt, destination, transferId } = delivery;
    const pause = await findDeliveryPause(context, route, delivery);
    if (pause) {
      stuck.push(destination);
      const reason = `waiting, because ${describePause(pause, context.config.timeZone)}: ${pause.reason}`;
      await explainWait(context, 'deliver', reason);
      continue;
    }
    const mayTry = state !== 'unconfirmed' && context.isDue(`delivery ${id}`, dueAt);
    const after = mayTry ? await tryDelivery(context, delivery) : delivery;
    if (after.state === 'delivered') delivered += 1;
    if (UNDER_WAY.includes(after.state) || state === 'unconfirmed') {
      stuck.push(destination, after.destination);
      const reason = `waiting behind transfer ${transferId} for ${after.destination}`;
      await explainWait(context, 'deliver', reason, transferId);
    }
  }
  return delivered;
}

/** The states in which a delivery has a place in its destination's queue. */
function queuedStates({ state, replacesList }: Route): DeliveryState[] {
  const states: DeliveryState[] = [...UNDER_WAY, 'withdrawn'];
  // The files of a route with state build on one another, so none may pass one that is in doubt.
  return state !== undefined && !replacesList ? [...states, 'unconfirmed'] : states;
}

async function tryDelivery(context: RouteContext, delivery: Delivery): Promise<Delivery> {
  const file = await getDeliveredFile(context.ledger, delivery);
  try {
    return await (delivery.state === 'withdrawn'
      ? cancel(context, delivery, file)
      : send(context, delivery, file));
  } catch (error) {
    // An operator has withdrawn the delivery or asked for it at once. The next pass reads which.
    if (error instanceof ConflictError) return delivery;
    throw error;
  }
}

async function send(context: RouteContext, delivery: Delivery, file: FileRow): Promise<Delivery> {
  let target: DestinationConfig | undefined;
  let attempt: DeliveryAttempt | undefined;
  let result: SendResult;
  try {
    target = await findTarget(context, delivery, file);
    attempt = new DeliveryAttempt(context, delivery, file, target);
    result = await attempt.send();
  } catch (failure) {
    if (failure instanceof ConflictError) throw failure;
    const attempts = delivery.attempts + 1;
    const destination = target ? describeEndpoint(target) : delivery.destination;
    const error = `cannot deliver to ${destination}: ${describeError(failure)}`;
    const dueAt = nextAttemptAt(context.now(), attempts, attempt?.destination.traits.maxBackOffMs);
    const event = error === delivery.error ? undefined : { kind: 'retrying', message: error };
    return record(context, attempt?.delivery ?? delivery, { error, attempts, destination, dueAt }, event);
  }
  return recordResult(context, attempt, result, delivery.error);
}

function recordResult(
  context: RouteContext,
  { delivery, target, destination }: DeliveryAttempt,
  result: SendResult,
  previousError: string | null,
): Promise<Delivery> {
  const now = context.now();
  switch (result.is) {
    case 'done': {
      const job = target.connectDirect ? ' with its Connect:Direct job and process' : '';
      const tag = target.tag ? ' and its TAG' : '';
      const message = `delivered ${delivery.name}${job}${tag} to ${delivery.destination}`;
      const changes = {
        state: 'delivered',
        deliveredAt: now.toISOString(),
        error: null,
        dueAt: null,
      } as const;
      return record(context, delivery, changes, { kind: 'delivered', message });
    }
    case 'unconfirmed':
      return record(context, delivery, { state: 'unconfirmed', error: result.why, dueAt: null });
    case 'name taken': {
      const dueAt = new Date(now.getTime() + destination.traits.nameWaitMs).toISOString();
      const changes = { error: result.why, attempts: 0, dueAt, destination: describeEndpoint(target) };
      const event = result.why === previousError ? undefined : { kind: 'waiting', message: result.why };
      return record(context, delivery, changes, event);
    }
  }
}

/** Changes a delivery and its transfer's status in one transaction, and then logs it. */
async function record(
  context: RouteContext,
  delivery: Delivery,
  changes: DeliveryChanges,
  event?: NewEvent,
): Promise<Delivery> {
  const at = context.now().toISOString();
  const { changed, transfer } = await atomically(context.ledger, async (trx) => {
    const changed = await changeDelivery(trx, delivery, changes);
    if (event) await addEvent(trx, delivery.transferId, at, event);
    return { changed, transfer: await updateStatus(trx, delivery.transferId, at) };
  });
  if (event) announce(context, transfer, event.message, changed.error ? 'warn' : 'info');
  if (changed.state === 'unconfirmed') announce(context, transfer, `held: ${changed.error}`, 'warn');
  return changed;
}

/** Removes a withdrawn delivery's temporary files. That is tried once, since one that is left behind does no harm. */
async function cancel(context: RouteContext, delivery: Delivery, file: FileRow): Promise<Delivery> {
  try {
    const target = await findTarget(context, delivery, file);
    await new DeliveryAttempt(context, delivery, file, target).removeTemporaries();
  } catch (error) {
    const message = `temporary files may be left in ${delivery.destination}: ${describeError(error)}`;
    context.log.warn({ transfer: delivery.transferId }, message);
  }
  return changeDelivery(context.ledger, delivery, { state: 'cancelled' });
}

/**
 * Finds where a delivery goes. Until it is staged it follows the config, so that correcting a wrong path is enough: to
 * the destination of the same label or, if that is gone, to the new one at the same position in the list.
 */
async function findTarget(
  { ledger, route }: RouteContext,
  delivery: Delivery,
  file: FileRow,
): Promise<DestinationConfig> {
  const fixed = readFixedTarget(delivery);
  if (fixed) return fixed;
  const fits = (target: DestinationConfig): boolean =>
    file.role === 'report' ? target.reports : carries(target, file.label);
  const atPosition = route.to.filter((target, position) => position === delivery.position && fits(target));
  const sameLabel = [...atPosition, ...route.to.filter(fits)].find(
    (target) => describeEndpoint(target) === delivery.destination,
  );
  const target = sameLabel ?? atPosition[0];
  // A destination that has only moved up the list has a delivery of its own, and must not get the file twice.
  const siblings = sameLabel ? [] : await listDeliveries(ledger, delivery.transferId);
  if (!target || siblings.some(({ destination }) => destination === describeEndpoint(target)))
    throw new UsageError('the route no longer has this destination; put it back, or discard the transfer');
  if (target.tag && file.records === null)
    throw new UsageError(
      'it now wants a TAG, and the file was not counted; discard the transfer and drop it again',
    );
  return target;
}
