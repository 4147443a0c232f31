import type { Transfer } from '../../storage/database/tables.js';
import { atomically, changeTransfer, ConflictError } from '../../storage/ledger/changes.js';
import { findNewerGone } from '../../storage/ledger/gone.js';
import { findReleasedRun } from '../../storage/ledger/held-runs.js';
import { findNextToTranslate } from '../../storage/ledger/processing.js';
import { listTransfersWith } from '../../storage/ledger/transfers.js';
import { describeError, nextAttemptAt } from '../retry.js';
import type { RouteContext } from '../route-context.js';
import { hasOverride, isIsolated } from '../transfers/overrides.js';
import { announce, explainWait, hold } from '../transfers/status.js';
import { attempt } from './attempt.js';
import { conclude, holdTransfer } from './conclude.js';
import { checkReleasedRun, passReleasedRun } from './held-run.js';
import {
  allowsRepeat,
  findIntervening,
  findOriginal,
  openInputs,
  recordInputLayouts,
  type Input,
} from './inputs.js';
import { findFailing, findUnusable, splitOut } from './split-out.js';

/** Translates the route's oldest waiting transfer. Gives whether to come back for another. */
export async function translateNext(context: RouteContext): Promise<boolean> {
  const { ledger, route } = context;
  const transfer = await findNextToTranslate(ledger, route.name);
  if (!transfer) return false;

  const goesInOrder = route.state !== undefined && !route.replacesList;
  const held = goesInOrder ? await listHeldBefore(context, transfer) : [];
  // A repeat is most often a file that was dropped twice, which must not stop the route.
  const blocker = held.find(({ cause }) => cause !== 'repeat');
  if (blocker) {
    const reason = `waiting behind transfer ${blocker.id}, which is held: this route keeps state, so its files go in order`;
    await explainWait(context, 'translate', reason, blocker.id);
    if (transfer.status === 'received' && transfer.reason !== reason)
      announce(context, transfer, reason, 'warn');
    return false;
  }
  if (!context.isDue(`transfer ${transfer.id}`, transfer.dueAt)) {
    await explainWait(context, 'translate', `waiting behind transfer ${transfer.id}, which is being retried`);
    return false;
  }
  try {
    await context.withStateLock(route.state, () => translate(context, transfer));
  } catch (error) {
    // A conflict means that an operator changed the transfer or the state. The next pass reads them afresh.
    if (!(error instanceof ConflictError)) await postpone(context, transfer, error);
  }
  return true;
}

async function translate(context: RouteContext, transfer: Transfer): Promise<void> {
  const { ledger, route } = context;
  const inputs = await openInputs(context, transfer);
  const isBatch = route.collate !== undefined && !isIsolated(transfer);
  if (isBatch) {
    const unusable = await findUnusable(context, transfer, inputs);
    if (unusable.length > 0) return splitOut(context, transfer, inputs, unusable);
  } else {
    const failure = inputs.find((input) => input.failure)?.failure;
    if (failure) return holdTransfer(context, transfer, inputs, failure);
    const original = await findOriginal(context, transfer, inputs);
    if (original !== undefined) return refuseRepeat(context, transfer, original, inputs);
  }
  if (route.replacesList) {
    const newer = await findNewerGone(ledger, transfer);
    if (newer !== undefined) return supersede(context, transfer, newer, inputs);
    for (const older of await listHeldBefore(context, transfer)) {
      // A file that could not be read is still at the source, and is superseded when it is received.
      if (older.cause !== 'unreadable') await supersede(context, older, transfer.id);
    }
  }

  await supersedeRepeats(context, transfer);

  const released = await findReleasedRun(ledger, transfer.id);
  const holdAgain = released && (await checkReleasedRun(context, transfer, inputs, released));
  if (released && !holdAgain) return passReleasedRun(context, transfer, inputs, released);

  const options = { onError: chooseOnError(context, transfer), allowRepeat: allowsRepeat(context, transfer) };
  return attempt(context, inputs, options, async (outcome) => {
    const failing = isBatch ? await findFailing(context, inputs, outcome.result) : [];
    return failing.length > 0
      ? splitOut(context, transfer, inputs, failing)
      : conclude(context, transfer, inputs, outcome, holdAgain);
  });
}

function chooseOnError({ route }: RouteContext, transfer: Transfer): 'hold' | 'skip' | undefined {
  if (hasOverride(transfer, 'rejects')) return 'skip';
  // A file that was split out of its batch goes without its rejects only when an operator says so.
  return isIsolated(transfer) ? 'hold' : route.onError;
}

/** The route's earlier transfers that are held. Those split out of a batch are left out, as they hold up nothing. */
async function listHeldBefore({ ledger, route }: RouteContext, transfer: Transfer): Promise<Transfer[]> {
  const held = await listTransfersWith(ledger, { route: route.name, status: 'held' });
  return held.filter((each) => each.id < transfer.id && !isIsolated(each)).sort((a, b) => a.id - b.id);
}

/** Content that comes again after other content may mean that things are back as they were. Only a person can tell. */
async function refuseRepeat(
  context: RouteContext,
  transfer: Transfer,
  originalId: number,
  inputs: readonly Input[],
): Promise<void> {
  const intervening = context.route.repeatable && (await findIntervening(context, originalId, inputs));
  if (intervening === undefined) {
    await supersedeRepeats(context, transfer);
    return endAsDuplicate(context, transfer, originalId, inputs);
  }
  const reason =
    `it repeats a file of transfer ${originalId}, and a different one has gone since, in transfer ${intervening}. ` +
    'If it is true of today, release it; if it was sent again by mistake, discard it';
  await atomically(context.ledger, async (trx) => {
    await hold(trx, transfer, context.now().toISOString(), { cause: 'repeat', reason });
    await recordInputLayouts(context, trx, inputs);
  });
  announce(context, transfer, `held: ${reason}`, 'warn');
}

/** A newer snapshot settles whether a held repeat is true of today. */
async function supersedeRepeats(context: RouteContext, newer: Transfer): Promise<void> {
  if (context.route.repeatable !== 'snapshot') return;
  for (const older of await listHeldBefore(context, newer))
    if (older.cause === 'repeat') await supersede(context, older, newer.id);
}

async function endAsDuplicate(
  context: RouteContext,
  transfer: Transfer,
  originalId: number,
  inputs: readonly Input[],
): Promise<void> {
  const reason = `a duplicate of transfer ${originalId}, so it is not sent`;
  await endUnsent(context, transfer, inputs, { status: 'duplicate', reason });
  announce(context, transfer, reason, 'warn');
}

/** An older list must never follow a newer one to the partner, who would replace the new with the old. */
async function supersede(
  context: RouteContext,
  older: Transfer,
  newerId: number,
  inputs: readonly Input[] = [],
): Promise<void> {
  const reason = `superseded by transfer ${newerId}, which has a newer list`;
  await endUnsent(context, older, inputs, { status: 'failed', cause: 'superseded', reason });
  announce(context, older, reason);
}

function endUnsent(
  context: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
  ending: { status: 'duplicate' | 'failed'; cause?: 'superseded'; reason: string },
): Promise<void> {
  const event = { kind: ending.cause ?? ending.status, message: ending.reason };
  return atomically(context.ledger, async (trx) => {
    await changeTransfer(trx, transfer, context.now().toISOString(), { ...ending, step: null }, event);
    await recordInputLayouts(context, trx, inputs);
  });
}

/** Schedules another attempt after a failure of the machine, such as a full disk, for which the file is not to blame. */
async function postpone(context: RouteContext, transfer: Transfer, error: unknown): Promise<void> {
  const now = context.now();
  const attempts = transfer.attempts + 1;
  const reason = `cannot be translated for now: ${describeError(error)}`;
  const changes = { status: 'retrying', reason, attempts, dueAt: nextAttemptAt(now, attempts) } as const;
  const event = reason === transfer.reason ? undefined : { kind: 'retrying', message: reason };
  announce(context, transfer, reason, 'warn');
  await changeTransfer(context.ledger, transfer, now.toISOString(), changes, event);
}
