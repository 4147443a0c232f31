import { wallTime } from '../../common/values/dates.js';
import { UsageError } from '../../common/errors/errors.js';
import type { RunResult } from '../../engine/results/result.js';
import { insertArchived } from '../../storage/archive/archive.js';
import { listLastGone } from '../../storage/ledger/gone.js';
import { abandonHeldRun } from '../../storage/ledger/held-runs.js';
import { saveResult } from '../../storage/ledger/results.js';
import type { Cause, Ledger, Transfer } from '../../storage/database/tables.js';
import { announce, hold } from '../transfers/status.js';
import type { RouteContext } from '../route-context.js';
import { nameFor } from '../routes/names.js';
import { plural } from '../../common/values/text.js';
import { hasOverride } from '../transfers/overrides.js';
import type { Attempt } from './attempt.js';
import { commitRun } from './commit.js';
import { checkGuards, type GuardHold } from './guards.js';
import { computeBasis, holdRun } from './held-run.js';
import { recordInputLayouts, type Input } from './inputs.js';
import {
  archiveChanges,
  archiveOutputs,
  archiveReports,
  buildNameParts,
  listNewPaths,
  queueDeliveries,
  recordFiles,
} from './outputs.js';

interface HoldReason {
  readonly cause: Cause;
  readonly reason: string;
}

/**
 * Records how a translation ended. The outputs, their deliveries and the mapping's state share one transaction.
 * `holdAgain` is given for a run that replaces one that was released: nobody has seen this one, so it too is held.
 */
export async function conclude(
  context: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
  attempt: Attempt,
  holdAgain?: GuardHold,
): Promise<void> {
  const { result, outputs, quotes, changeFile } = attempt;
  const holdReason = await findHoldReason(context, transfer, attempt);
  if (holdReason) return holdTransfer(context, transfer, inputs, result, holdReason);

  const guardHold = await checkGuards(context, attempt, holdAgain);
  const held = guardHold && { ...guardHold, basis: await computeBasis(context, transfer, inputs) };
  const archived = [
    ...(await archiveOutputs(context, transfer, attempt)),
    ...(await archiveReports(context, transfer, result)),
  ];
  const changes = held ? await archiveChanges(context, transfer, attempt) : [];
  const isUncounted = outputs.some(({ records }) => records === undefined);
  const message = isUncounted ? 'passed on as it is' : describeTally(result);
  const counts = isUncounted ? {} : pickCounts(result);
  await insertArchived(context.ledger, context.home, listNewPaths([...archived, ...changes]), async (trx) => {
    await recordResult(context, trx, transfer, inputs, result);
    const run = { message, counts, quotes, files: await recordFiles(trx, archived) };
    if (!held) return commitRun(context, trx, transfer, inputs, { ...run, changeFile });
    const [kept] = await recordFiles(trx, changes);
    const at = context.now().toISOString();
    return holdRun(trx, transfer, at, { ...run, basis: held.basis, changesId: kept?.id }, held);
  });
  if (held) announce(context, transfer, `held: ${held.reason}`, 'warn');
  else announce(context, transfer, message, result.rejected > 0 ? 'warn' : 'info');
}

/** Holds a transfer, and records its findings, reports and rejected records for the operator. */
export async function holdTransfer(
  context: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
  result: RunResult,
  holdReason = explainFailure(context, result),
): Promise<void> {
  const reports = await archiveReports(context, transfer, result);
  await insertArchived(context.ledger, context.home, listNewPaths(reports), async (trx) => {
    const counts = result.inputs.length > 0 ? { ...pickCounts(result), written: 0 } : {};
    await hold(trx, transfer, context.now().toISOString(), holdReason, counts);
    await recordResult(context, trx, transfer, inputs, result);
    await queueDeliveries(context, trx, transfer.id, await recordFiles(trx, reports));
  });
  announce(context, transfer, `held: ${holdReason.reason}`, 'warn');
}

/** Replaces what any earlier run of the transfer left. */
async function recordResult(
  context: RouteContext,
  trx: Ledger,
  transfer: Transfer,
  inputs: readonly Input[],
  result: RunResult,
): Promise<void> {
  await abandonHeldRun(trx, transfer.id);
  await saveResult(trx, transfer.id, result);
  await recordInputLayouts(context, trx, inputs);
}

async function findHoldReason(
  context: RouteContext,
  transfer: Transfer,
  attempt: Attempt,
): Promise<HoldReason | undefined> {
  if (attempt.result.status === 'held') return explainFailure(context, attempt.result);
  return checkNames(context, transfer, attempt) ?? (await checkVolume(context, transfer, attempt));
}

/** An output whose name cannot be made is held here, where a retry can cure it, and not at its delivery. */
function checkNames(context: RouteContext, transfer: Transfer, attempt: Attempt): HoldReason | undefined {
  const { route } = context;
  const now = wallTime(context.now(), context.config.timeZone);
  try {
    for (const output of attempt.outputs) {
      const targets = route.to.filter((_, position) => output.positions.includes(position));
      for (const target of targets) nameFor(target, buildNameParts(route, transfer, attempt, output), now);
    }
    return undefined;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { cause: 'bad-file', reason: error.message };
  }
}

/** A list that is much shorter than the one that it would replace is held, since it may be only a part. */
async function checkVolume(
  { ledger, route }: RouteContext,
  transfer: Transfer,
  attempt: Attempt,
): Promise<HoldReason | undefined> {
  if (hasOverride(transfer, 'volume')) return undefined;
  const limit = route.maxDropPercent;
  for (const { name, replacesList, details = 0 } of attempt.outputs) {
    const earlierLists = replacesList ? await listLastGone(ledger, route.name, name) : [];
    const longer = earlierLists.find((list) => details * 100 < (list.details ?? 0) * (100 - limit));
    if (!longer) continue;
    const reason =
      `the new list has ${plural(details, 'record')}, more than ${limit}% below the ${longer.details} of transfer ` +
      `${longer.id}, and it would replace the partner's whole list. If that is right, release it`;
    return { cause: 'volume', reason };
  }
  return undefined;
}

function explainFailure(
  { route }: RouteContext,
  { skippable, rejected, read, findings, findingCounts }: RunResult,
): HoldReason {
  const errors = findings.filter(({ severity }) => severity === 'error');
  const repeat = errors.find(({ code }) => code === 'repeated-input');
  if (repeat) return { cause: 'repeat', reason: repeat.message };
  if (skippable) {
    const warning = route.replacesList
      ? ". Repair them: if it is released, the rejected people fall off the partner's list"
      : '';
    return {
      cause: 'rejects',
      reason: `${rejected} of ${plural(read, 'record')} rejected; the first: ${errors[0]?.message}${warning}`,
    };
  }
  const errorCounts = findingCounts.filter(({ severity }) => severity === 'error');
  const others = errorCounts.reduce((sum, { count }) => sum + count, 0) - 1;
  // An error in the file as a whole explains more than one in a record.
  const { message = 'it failed its checks' } =
    errors.find(({ record }) => record === null) ?? errors[0] ?? {};
  return {
    cause: 'bad-file',
    reason: others > 0 ? `${message} (and ${plural(others, 'other error')})` : message,
  };
}

function pickCounts({ read, used, filtered, rejected, written }: RunResult): Partial<Transfer> {
  return { read, used, filtered, rejected, written };
}

function describeTally({ read, used, filtered, rejected, written }: RunResult): string {
  const skipped = rejected > 0 ? ' and skipped' : '';
  return `${plural(read, 'record')} read: ${used} used, ${filtered} filtered, ${rejected} rejected${skipped}; ${written} written`;
}
