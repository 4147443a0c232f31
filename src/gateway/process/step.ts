import { changeTransfer, ConflictError } from '../../storage/ledger/changes.js';
import type { Transfer } from '../../storage/database/tables.js';
import { describeError, nextAttemptAt } from '../runtime/retry.js';
import type { RouteContext } from '../runtime/route-context.js';
import { announce, explainWait } from '../transfers/timeline.js';
import { hasOverride, isIsolated } from '../transfers/overrides.js';
import { attempt } from './attempt.js';
import { conclude, holdWith } from './conclude.js';
import { findOriginal } from './duplicates.js';
import { openInputs } from './inputs.js';
import { failingFiles, setAside, unfitFiles } from './set-aside.js';
import { supersede } from './supersede.js';
import { findNewerGone } from '../../storage/ledger/gone.js';

/** Translates the route's oldest waiting transfer. Gives whether to come back for another. */
export async function translateNext(run: RouteContext): Promise<boolean> {
  const { ledger, route } = run;
  const transfer = await ledger
    .selectFrom('transfers')
    .selectAll()
    .where((row) => row.and({ route: route.name, step: 'translate' }))
    .where('status', '!=', 'held')
    .orderBy('id')
    .limit(1)
    .executeTakeFirst();
  if (!transfer) return false;

  const blocker =
    route.state === undefined || route.replacesList ? undefined : (await heldBefore(run, transfer))[0];
  if (blocker) {
    const reason = `waiting behind transfer ${blocker.id}, which is held: this route keeps state, so its files go in order`;
    await explainWait(run, 'translate', reason, blocker.id);
    if (transfer.status === 'received' && transfer.reason !== reason) announce(run, transfer, reason, 'warn');
    return false;
  }
  if (!run.isDue(`transfer ${transfer.id}`, transfer.dueAt)) {
    await explainWait(run, 'translate', `waiting behind transfer ${transfer.id}, which is being retried`);
    return false;
  }
  try {
    await run.withStateLock(route.state, () => translate(run, transfer));
  } catch (error) {
    // An operator was quicker, or the state was corrected: start from what the ledger says now.
    if (!(error instanceof ConflictError)) await postpone(run, transfer, error);
  }
  return true;
}

async function translate(run: RouteContext, transfer: Transfer): Promise<void> {
  const { route } = run;
  const inputs = await openInputs(run, transfer);
  const isAlone = isIsolated(transfer);
  const isBatch = route.collate !== undefined && !isAlone;
  if (isBatch) {
    const unfit = await unfitFiles(run, transfer, inputs);
    if (unfit.length > 0) return setAside(run, transfer, inputs, unfit);
  } else {
    const fault = inputs.find((input) => input.fault)?.fault;
    if (fault) return holdWith(run, transfer, fault);
    const original = await findOriginal(run, transfer, inputs);
    if (original !== undefined) return endAsDuplicate(run, transfer, original);
  }
  if (route.replacesList) {
    const newer = await findNewerGone(run.ledger, transfer);
    if (newer !== undefined) return supersede(run, transfer, newer);
    // One that could not be read is still at the source, and is superseded when it comes.
    for (const older of await heldBefore(run, transfer)) {
      if (older.cause !== 'unreadable') await supersede(run, older, transfer.id);
    }
  }

  // A file that was set aside goes out of its turn only when an operator says so.
  const onError = hasOverride(transfer, 'rejects') ? 'skip' : isAlone ? 'hold' : route.onError;
  return attempt(run, inputs, onError, async (outcome) => {
    const failing = isBatch ? await failingFiles(run, inputs, outcome.result) : [];
    return failing.length > 0
      ? setAside(run, transfer, inputs, failing)
      : conclude(run, transfer, inputs, outcome);
  });
}

/** Earlier transfers that are held, apart from files that were set aside precisely so as to hold nothing up. */
async function heldBefore({ ledger, route }: RouteContext, transfer: Transfer): Promise<Transfer[]> {
  const held = await ledger
    .selectFrom('transfers')
    .selectAll()
    .where((row) => row.and({ route: route.name, status: 'held' }))
    .execute();
  return held.filter((each) => each.id < transfer.id && !isIsolated(each)).sort((a, b) => a.id - b.id);
}

async function endAsDuplicate(run: RouteContext, transfer: Transfer, original: number): Promise<void> {
  const reason = `a duplicate of transfer ${original}, so it is not sent`;
  const ended = { status: 'duplicate', step: null, reason } as const;
  await changeTransfer(run.ledger, transfer, run.now().toISOString(), ended, {
    kind: 'duplicate',
    message: reason,
  });
  announce(run, transfer, reason, 'warn');
}

/** For trouble of the machine, such as a full disk, which is no fault of the file. */
async function postpone(run: RouteContext, transfer: Transfer, error: unknown): Promise<void> {
  const now = run.now();
  const attempts = transfer.attempts + 1;
  const reason = `cannot be translated for now: ${describeError(error)}`;
  const changes = { status: 'retrying', reason, attempts, dueAt: nextAttemptAt(now, attempts) } as const;
  const event = reason === transfer.reason ? undefined : { kind: 'retrying', message: reason };
  announce(run, transfer, reason, 'warn');
  await changeTransfer(run.ledger, transfer, now.toISOString(), changes, event);
}
