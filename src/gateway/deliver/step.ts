import type { Updateable } from 'kysely';
import { addEvent, changeDelivery, ConflictError, type NewEvent } from '../../storage/ledger/changes.js';
import { pauseReason } from '../../storage/ledger/pause.js';
import type { FileRow, Delivery, DeliveryState, Tables } from '../../storage/database/tables.js';
import type { DestinationConfig } from '../../config/route.js';
import { describeError, nextAttemptAt } from '../runtime/retry.js';
import type { RouteContext } from '../runtime/route-context.js';
import { describeEndpoint } from '../routes/route.js';
import { announce, explainWait } from '../transfers/timeline.js';
import { UNDER_WAY } from './queue.js';
import { Sending } from './send.js';
import { updateStatus } from '../transfers/status.js';
import { targetOf } from './target.js';

/** Sends what is due. Each destination gets its files in order, and one that is stuck does not stop another. */
export async function deliverDue(run: RouteContext): Promise<number> {
  const stuck: string[] = [];
  let delivered = 0;
  while (run.phase() !== 'halted') {
    const delivery = await nextDelivery(run, stuck);
    if (!delivery) break;
    const paused = await pauseReason(run.ledger);
    if (paused !== undefined) {
      await explainWait(run, 'deliver', `waiting, because deliveries are paused: ${paused}`);
      break;
    }
    const { id, state, dueAt, destination, transferId } = delivery;
    const mayTry = state !== 'unconfirmed' && run.isDue(`delivery ${id}`, dueAt);
    const after = mayTry ? await tryDelivery(run, delivery) : delivery;
    if (after.state === 'delivered') delivered += 1;
    if (!UNDER_WAY.includes(after.state) && state !== 'unconfirmed') continue;
    stuck.push(destination, after.destination);
    await explainWait(
      run,
      'deliver',
      `waiting behind transfer ${transferId} for ${after.destination}`,
      transferId,
    );
  }
  return delivered;
}

async function nextDelivery(
  { ledger, route }: RouteContext,
  stuck: readonly string[],
): Promise<Delivery | undefined> {
  // The files of a route with state build on one another, so none may pass one that is in doubt.
  const isOrdered = route.state !== undefined && !route.replacesList;
  const states: DeliveryState[] = [...UNDER_WAY, 'withdrawn', ...(isOrdered ? ['unconfirmed' as const] : [])];
  return ledger
    .selectFrom('deliveries')
    .selectAll()
    .where('route', '=', route.name)
    .where('state', 'in', states)
    .$if(stuck.length > 0, (query) => query.where('destination', 'not in', stuck))
    .orderBy('transferId')
    .orderBy('fileId')
    .orderBy('id')
    .limit(1)
    .executeTakeFirst();
}

async function tryDelivery(run: RouteContext, delivery: Delivery): Promise<Delivery> {
  const file = await run.ledger
    .selectFrom('files')
    .selectAll()
    .where('id', '=', delivery.fileId)
    .executeTakeFirstOrThrow();
  try {
    return await (delivery.state === 'withdrawn' ? tidyUp(run, delivery, file) : send(run, delivery, file));
  } catch (error) {
    // An operator has withdrawn it or asked for it at once; the next round sees which.
    if (error instanceof ConflictError) return delivery;
    throw error;
  }
}

async function send(run: RouteContext, delivery: Delivery, file: FileRow): Promise<Delivery> {
  let target: DestinationConfig | undefined;
  let sending: Sending | undefined;
  let ending;
  try {
    target = await targetOf(run, delivery, file);
    sending = new Sending(run, delivery, file, target);
    ending = await sending.send();
  } catch (failure) {
    if (failure instanceof ConflictError) throw failure;
    const attempts = delivery.attempts + 1;
    const destination = target ? describeEndpoint(target) : delivery.destination;
    const error = `cannot deliver to ${destination}: ${describeError(failure)}`;
    const changes = {
      error,
      attempts,
      destination,
      dueAt: nextAttemptAt(run.now(), attempts, sending?.destination.traits.maxBackOffMs),
    };
    const event = error === delivery.error ? undefined : { kind: 'retrying', message: error };
    return record(run, sending?.delivery ?? delivery, changes, event);
  }

  const now = run.now();
  const { name, destination } = sending.delivery;
  if (ending.is === 'delivered') {
    const handover = target.connectDirect ? ' with its Connect:Direct job and process' : '';
    const message = `delivered ${name}${handover}${target.tag ? ' and its TAG' : ''} to ${destination}`;
    const changes = { state: 'delivered', deliveredAt: now.toISOString(), error: null, dueAt: null } as const;
    return record(run, sending.delivery, changes, { kind: 'delivered', message });
  }
  const error = ending.why;
  if (ending.is === 'unconfirmed')
    return record(run, sending.delivery, { state: 'unconfirmed', error, dueAt: null });
  const dueAt = new Date(now.getTime() + sending.destination.traits.nameWaitMs).toISOString();
  const event = error === delivery.error ? undefined : { kind: 'waiting', message: error };
  return record(
    run,
    sending.delivery,
    { error, attempts: 0, dueAt, destination: describeEndpoint(target) },
    event,
  );
}

async function record(
  run: RouteContext,
  delivery: Delivery,
  changes: Updateable<Tables['deliveries']>,
  event?: NewEvent,
): Promise<Delivery> {
  const at = run.now().toISOString();
  const [changed, transfer] = await run.ledger.transaction().execute(async (trx) => {
    const updated = await changeDelivery(trx, delivery, changes);
    if (event) await addEvent(trx, delivery.transferId, at, event);
    return [updated, await updateStatus(trx, delivery.transferId, at)] as const;
  });
  if (event) announce(run, transfer, event.message, changed.error ? 'warn' : 'info');
  if (changed.state === 'unconfirmed') announce(run, transfer, `held: ${changed.error}`, 'warn');
  return changed;
}

/** Tried once: a temporary file that is left behind does no harm. */
async function tidyUp(run: RouteContext, delivery: Delivery, file: FileRow): Promise<Delivery> {
  try {
    await new Sending(run, delivery, file, await targetOf(run, delivery, file)).removeTemporaries();
  } catch (error) {
    const message = `temporary files may be left in ${delivery.destination}: ${describeError(error)}`;
    run.log.warn({ transfer: delivery.transferId }, message);
  }
  return changeDelivery(run.ledger, delivery, { state: 'cancelled' });
}
