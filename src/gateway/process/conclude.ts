import { wallTime } from '../../common/values/dates.js';
import { UsageError } from '../../common/errors/errors.js';
import type { RunResult } from '../../engine/results/result.js';
import { insertArchived } from '../../storage/archive/archive.js';
import { changeTransfer } from '../../storage/ledger/changes.js';
import { saveResult } from '../../storage/ledger/results.js';
import type { Cause, Transfer } from '../../storage/database/tables.js';
import { attachReport } from '../deliver/connect-direct/attach.js';
import { updateStatus } from '../transfers/status.js';
import type { RouteContext } from '../runtime/route-context.js';
import { nameFor } from '../routes/names.js';
import { announce, hold } from '../transfers/timeline.js';
import { plural } from '../../common/values/text.js';
import { hasOverride } from '../transfers/overrides.js';
import type { Attempt } from './attempt.js';
import { fingerprintOf } from './duplicates.js';
import type { Input } from './inputs.js';
import { enterFiles, keepProducts, keepReports, newPaths, partsFor } from './keep.js';
import { volumeProblem } from './volume.js';

interface Objection {
  readonly cause: Cause;
  readonly reason: string;
}

/** Records how a translation ended. Its outputs, their deliveries and the mapping's state are one transaction. */
export async function conclude(
  run: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
  attempt: Attempt,
): Promise<void> {
  const { result, products } = attempt;
  const objection = await objectionTo(run, transfer, inputs, attempt);
  if (objection) return holdWith(run, transfer, result, objection);

  const outputs = await keepProducts(run, transfer, inputs, products);
  const reports = await keepReports(run, transfer, result);
  const at = run.now().toISOString();
  const isUncounted = products.some(({ records }) => records === undefined);
  const message = isUncounted ? 'passed on as it is' : accountOf(result);
  await insertArchived(run.ledger, run.home, newPaths([...outputs, ...reports], inputs), async (trx) => {
    const changes = { ...(!isUncounted && countsOf(result)), fingerprint: fingerprintOf(inputs) };
    const next = { status: 'received', step: 'deliver', reason: null, attempts: 0, dueAt: null } as const;
    await changeTransfer(trx, transfer, at, { ...changes, ...next }, { kind: 'translated', message });
    await attempt.commitState(trx);
    await saveResult(trx, transfer.id, result);
    await enterFiles(run, trx, [...outputs, ...reports]);
    const { answers } = run.route;
    if (answers) await attachReport(trx, { transferId: transfer.id, answers, quotes: attempt.quotes }, at);
    if (outputs.every(({ positions }) => positions.length === 0)) await updateStatus(trx, transfer.id, at);
  });
  announce(run, transfer, message, result.rejected > 0 ? 'warn' : 'info');
}

export async function holdWith(
  run: RouteContext,
  transfer: Transfer,
  result: RunResult,
  objection = objectionIn(result),
): Promise<void> {
  const reports = await keepReports(run, transfer, result);
  await insertArchived(run.ledger, run.home, newPaths(reports), async (trx) => {
    const counts = result.inputs.length > 0 ? { ...countsOf(result), written: 0 } : {};
    await hold(trx, transfer, run.now().toISOString(), objection, counts);
    await saveResult(trx, transfer.id, result);
    await enterFiles(run, trx, reports);
  });
  announce(run, transfer, `held: ${objection.reason}`, 'warn');
}

async function objectionTo(
  run: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
  { result, products }: Attempt,
): Promise<Objection | undefined> {
  if (result.status === 'held') return objectionIn(result);
  const now = wallTime(run.now(), run.config.timeZone);
  try {
    for (const product of products) {
      const targets = run.route.to.filter((_, position) => product.positions.includes(position));
      for (const target of targets) nameFor(target, partsFor(run, transfer, inputs, product), now);
    }
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { cause: 'bad-file', reason: error.message };
  }
  const reason = hasOverride(transfer, 'volume') ? undefined : await volumeProblem(run, products);
  return reason === undefined ? undefined : { cause: 'volume', reason };
}

function objectionIn({ skippable, rejected, read, findings, findingCounts }: RunResult): Objection {
  const errors = findings.filter(({ severity }) => severity === 'error');
  if (skippable) {
    return {
      cause: 'rejects',
      reason: `${rejected} of ${plural(read, 'record')} rejected; the first: ${errors[0]?.message}`,
    };
  }
  const others = findingCounts.reduce(
    (sum, { severity, count }) => sum + (severity === 'error' ? count : 0),
    -1,
  );
  const { message = 'it failed its checks' } =
    errors.find(({ record }) => record === null) ?? errors[0] ?? {};
  return {
    cause: 'bad-file',
    reason: others > 0 ? `${message} (and ${plural(others, 'other error')})` : message,
  };
}

function countsOf({ read, used, filtered, rejected, written }: RunResult): Partial<Transfer> {
  return { read, used, filtered, rejected, written };
}

function accountOf({ read, used, filtered, rejected, written }: RunResult): string {
  const skipped = rejected > 0 ? ' and skipped' : '';
  return `${plural(read, 'record')} read: ${used} used, ${filtered} filtered, ${rejected} rejected${skipped}; ${written} written`;
}
