import { UsageError } from '../../common/errors/errors.js';
import { appendAudit, type Decision } from '../../storage/ledger/audit.js';
import { atomically, changeDelivery, changeTransfer } from '../../storage/ledger/changes.js';
import { lockRoute } from '../../storage/database/locks.js';
import type { FileRow, Delivery, Ledger, Transfer } from '../../storage/database/tables.js';
import { listFiles, getTransfer } from '../../storage/ledger/transfers.js';
import { currentDeliveries, makeDeliveryDue } from '../../storage/ledger/deliveries.js';
import { updateStatus } from './status.js';
import type { Route } from '../routes/route.js';
import { hasRepaired, wouldLeaveNothing } from './guards.js';
import { isGuard, markReleased } from '../../storage/ledger/held-runs.js';
import { withOverride } from './overrides.js';
import { findNewerGone } from '../../storage/ledger/gone.js';

/**
 * What an operator can do to a transfer. Each changes the ledger in one transaction with who and why, and
 * the gateway acts on that when it next looks. Each returns the updated transfer.
 */

/** The transfer's state does not allow the operation. The message says what can be done. */
export class Refused extends Error {}

export interface Order extends Decision {
  /** The operator states that the partner never processed the file. A file that moves money needs it to go again. */
  readonly neverProcessed?: boolean;
  /** For `release`: the operator knows that nothing of a file is left without its rejected records. */
  readonly allowEmpty?: boolean;
  /** `who` has signed in to the console. A command's user can give any name, so only here can two people be told apart. */
  readonly isSignedIn?: boolean;
  /** For `resend`: only to the destination of this label. */
  readonly to?: string;
  /** For `recall` and `discard`: the mapping's state is left as it is, and goes on counting the file as sent. */
  readonly keepState?: boolean;
}

/** The routes of the present config. */
type Routes = readonly Pick<
  Route,
  'name' | 'state' | 'replacesList' | 'formats' | 'movesMoney' | 'repeatable'
>[];

export type Operation = (ledger: Ledger, routes: Routes, id: number, order: Order) => Promise<Transfer>;

export interface OperationContext {
  readonly trx: Ledger;
  readonly transfer: Transfer;
  readonly route?: Routes[number];
  readonly order: Order;
  readonly deliveries: readonly Delivery[];
  /** Changes the transfer, and records the order in its timeline. */
  decide(message: string, changes: Partial<Transfer>): Promise<Transfer>;
  refuse(why: string): Refused;
}

/** Wraps an operation in what all share: the route's lock, one transaction, the audit entry and the new status. */
export function operation(done: string, perform: (context: OperationContext) => Promise<unknown>): Operation {
  return async (ledger, routes, id, order) => {
    const { who, why } = order;
    if (!who.trim() || !why.trim()) throw new UsageError('say who decides this, and why');
    const at = order.at.toISOString();
    return atomically(ledger, async (trx) => {
      await lockRoute(trx, (await getTransfer(trx, id)).route);
      const transfer = await getTransfer(trx, id);
      await perform({
        trx,
        transfer,
        order,
        route: routes.find(({ name }) => name === transfer.route),
        deliveries: await currentDeliveries(trx, id),
        decide: (message, changes) =>
          changeTransfer(trx, transfer, at, changes, { kind: done, message, who, why }),
        refuse: (reason) => new Refused(`transfer ${id} cannot be ${done}: ${reason}`),
      });
      await appendAudit(trx, order, { action: done, target: `transfer ${id}`, detail: why });
      return updateStatus(trx, id, at);
    });
  };
}

const TRANSLATE_AGAIN = {
  status: 'received',
  step: 'translate',
  cause: null,
  reason: null,
  dueAt: null,
} as const;

export function describeStatus({ status, reason }: Transfer): string {
  return status === 'failed' || status === 'recalled' ? `it was ${reason}` : `its status is ${status}`;
}

/** Translates a held file again, under the present config, or ends a back-off. */
export const retry = operation('retried', async (context) => {
  const { trx, transfer, deliveries, decide, refuse } = context;
  if (transfer.cause === 'unconfirmed')
    throw refuse('it may have arrived. Ask the partner, then release or resend it');
  if (transfer.cause === 'doubtful') throw refuse(transfer.reason ?? '');
  if (transfer.status !== 'held' && transfer.status !== 'retrying') throw refuse(describeStatus(transfer));
  if (transfer.step === 'gather') throw refuse(transfer.reason ?? '');
  if (transfer.step === 'translate') return decide('to be translated again', TRANSLATE_AGAIN);
  for (const { id } of deliveries) await makeDeliveryDue(trx, id);
  return decide('to be tried again at once', {});
});

/** Overrides the one thing that holds a transfer, and no other. */
export const release = operation('released', async (context) => {
  const { trx, transfer, route, deliveries, decide, refuse } = context;
  const { status, cause } = transfer;
  if (status !== 'held' && status !== 'duplicate') throw refuse(describeStatus(transfer));
  if (cause === 'unconfirmed') {
    for (const delivery of deliveries.filter(({ state }) => state === 'unconfirmed')) {
      await changeDelivery(trx, delivery, {
        state: delivery.name === null ? 'delivered' : 'renamed',
        error: null,
      });
    }
    return decide('the partner confirms that it has the file', {});
  }
  refuseIfPurged(context, await listFiles(trx, transfer.id));
  if (cause === 'doubtful') return decide('to go as the whole file', TRANSLATE_AGAIN);
  if (isGuard(cause) && status === 'held') return releaseGuarded(context);
  const leavesNothing = await wouldLeaveNothing(trx, transfer, route);
  if (leavesNothing && !context.order.allowEmpty)
    throw refuse(
      'nothing would be left of a file without its rejected records. If that is meant, pass --allow-empty',
    );
  const override = status === 'duplicate' || cause === 'repeat' ? 'duplicate' : cause;
  if (override !== 'rejects' && override !== 'volume' && override !== 'duplicate')
    throw refuse('the file is bad as a whole. Fix it and drop it again, or fix the config and retry it');
  if (route?.replacesList) await refuseIfNewer(context);
  const statement =
    override === 'duplicate' && couldPayTwice(route, transfer) ? requireNeverProcessed(context) : '';
  const fallOff = route?.replacesList ? "; the rejected people fall off the partner's list" : '';
  const message = {
    rejects: `to go without its rejected records${leavesNothing ? ', although nothing of a file is left' : ''}${fallOff}`,
    volume: 'to go although the list has shrunk',
    duplicate: `to go although it is a duplicate${statement}`,
  }[override];
  return decide(message, { ...TRANSLATE_AGAIN, waived: withOverride(transfer, override) });
});

/** Whether releasing a duplicate or a repeat could move money twice. A snapshot cannot: only its difference from the state goes. */
export function couldPayTwice(route: Routes[number] | undefined, { cause }: Transfer): boolean {
  return (
    !!route?.movesMoney &&
    !(cause === 'repeat' && route.repeatable === 'snapshot' && route.state !== undefined)
  );
}

/** A file that moves money goes again only on the operator's statement. Returns the words for the timeline. */
export function requireNeverProcessed({ order, refuse }: OperationContext): string {
  if (order.neverProcessed) return '; the operator states that the partner never processed it';
  throw refuse(
    'it moves money. Ask the partner, and pass --never-processed to state that it never processed the file',
  );
}

export function refuseIfPurged({ refuse }: OperationContext, files: readonly FileRow[]): void {
  if (files.some(({ purgedAt }) => purgedAt !== null))
    throw refuse('its files were purged, at the end of their retention');
}

export async function refuseIfNewer({ trx, transfer, refuse }: OperationContext): Promise<void> {
  const newer = await findNewerGone(trx, transfer);
  if (newer !== undefined) throw refuse(`it is superseded by transfer ${newer}, whose list is newer`);
}

/** The release is of the held run, and not of the transfer, so it does not carry over to a run that is made again. */
async function releaseGuarded(context: OperationContext): Promise<Transfer> {
  const { trx, transfer, route, order, decide, refuse } = context;
  if (order.isSignedIn && (await hasRepaired(trx, transfer.id, order.who)))
    throw refuse('you repaired it, so someone else must approve it');
  if (route?.replacesList) await refuseIfNewer(context);
  await markReleased(trx, transfer.id);
  const message =
    transfer.cause === 'approval' ? 'approved to go as it is' : 'to go although its totals are unusual';
  return decide(message, TRANSLATE_AGAIN);
}
