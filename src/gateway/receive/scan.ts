import { saveResult } from '../../storage/ledger/results.js';
import { getRouteHealth, saveHealth } from '../../storage/ledger/routes.js';
import type { RouteHealth } from '../../storage/database/tables.js';
import { watchUnclaimedFiles } from '../alerts/unclaimed-files.js';
import { describeError, nextAttemptAt } from '../runtime/retry.js';
import type { RouteContext } from '../runtime/route-context.js';
import { announce, hold } from '../transfers/timeline.js';
import { failedResult } from '../../engine/results/faults.js';
import { clearLeftovers } from './clear.js';
import { ReadFailed } from './fetch.js';
import { heldAsUnreadable, newTransfer } from './gather.js';
import { findArrivals, type Arrival } from './ready.js';
import { receive } from './receive.js';

/** A read that breaks off is tried so often before later files may go ahead of it. */
const READS_BEFORE_HOLD = 4;
/** A good poll is noted no more often than this, to spare the ledger. */
const POLL_NOTE_MS = 60_000;

export interface Scan {
  /** The source answered, and every file that was ready has been taken. */
  readonly isComplete?: boolean;
  /** For each file that is not ready yet, how soon it may be. */
  readonly waitsMs: readonly number[];
}

/** Looks at the source and receives what is ready, calling `afterEach` so that one file need not wait for all. */
export async function scanSource(run: RouteContext, afterEach: () => Promise<void>): Promise<Scan> {
  const { ledger, route, source, stability: sightings } = run;
  const health = await getRouteHealth(ledger, route.name);
  if (!run.isDue('source', health.dueAt)) return { waitsMs: [] };
  const waitsMs: number[] = [];
  try {
    await clearLeftovers(run);
    const listing = await source.list();
    sightings.update(listing);
    const arrivals = await findArrivals(run, listing);
    for (const arrival of arrivals) {
      if (run.phase() !== 'working') break;
      const outcome = arrival.waitMs > 0 ? arrival : await receiveOrHold(run, arrival);
      if (outcome === 'received') await afterEach();
      else if (outcome !== 'passed over') waitsMs.push(outcome.waitMs);
    }
    await watchUnclaimedFiles(run, listing, arrivals);
  } catch (error) {
    await noteFailure(run, health, error);
    return { waitsMs: [] };
  }
  await noteSuccess(run, health);
  return { waitsMs, isComplete: run.phase() === 'working' };
}

async function receiveOrHold(
  run: RouteContext,
  arrival: Arrival,
): Promise<Awaited<ReturnType<typeof receive>> | 'passed over'> {
  const { name } = arrival.file;
  const trouble = run.stability.troubleWith(name);
  if (!run.isDue(`file ${name}`, trouble.retryAt)) return 'passed over';
  try {
    return await receive(run, arrival);
  } catch (error) {
    if (!(error instanceof ReadFailed)) throw error;
    // If the source itself is down this throws, and no file is blamed.
    const entries = await Promise.all([name, arrival.tag?.name ?? name].map((each) => run.source.stat(each)));
    if (entries.includes(undefined)) return 'passed over';
    if (++trouble.failures < READS_BEFORE_HOLD && !error.denied) throw error;
    trouble.retryAt = nextAttemptAt(run.now(), trouble.failures, run.source.traits.maxBackOffMs);
    await holdUnreadable(run, name, error.message);
    return 'passed over';
  }
}

/** The file stays where it is and is tried again, but it shows in the log and stops no other. */
async function holdUnreadable(run: RouteContext, name: string, cause: string): Promise<void> {
  const { ledger, route } = run;
  if (await heldAsUnreadable(ledger, route, name)) return;
  const at = run.now().toISOString();
  const reason = `${cause}. It is left in ${run.source.label}, and will be taken once it can be read`;
  const transfer = await ledger.transaction().execute(async (trx) => {
    const standIn = await newTransfer(trx, route, name, at);
    await saveResult(trx, standIn.id, failedResult(name, 'unreadable', cause));
    return hold(trx, standIn, at, { cause: 'unreadable', reason });
  });
  announce(run, transfer, `held: ${reason}`, 'warn');
}

async function noteFailure(run: RouteContext, health: RouteHealth, failure: unknown): Promise<void> {
  const { ledger, route, source } = run;
  const error = `cannot take files from ${source.label}: ${describeError(failure)}`;
  const failures = health.failures + 1;
  // If the route is lost, the source is not to blame.
  await run.lease.confirm();
  run.log.warn({ failures }, error);
  await saveHealth(ledger, route.name, {
    failures,
    error,
    dueAt: nextAttemptAt(run.now(), failures, source.traits.maxBackOffMs),
  });
}

async function noteSuccess(run: RouteContext, { failures, polledAt }: RouteHealth): Promise<void> {
  const now = run.now();
  if (failures === 0 && polledAt && Math.abs(now.getTime() - Date.parse(polledAt)) < POLL_NOTE_MS) return;
  await saveHealth(run.ledger, run.route.name, {
    polledAt: now.toISOString(),
    failures: 0,
    error: null,
    dueAt: null,
  });
  if (failures > 0) run.log.info(`${run.source.label} answers again`);
}
