import { atomically } from '../../storage/ledger/changes.js';
import { findHeldAsUnreadable, insertTransfer } from '../../storage/ledger/intake.js';
import { saveResult } from '../../storage/ledger/results.js';
import { getRouteHealth, saveHealth } from '../../storage/ledger/routes.js';
import type { RouteHealth } from '../../storage/database/tables.js';
import { watchUnclaimedFiles } from '../alerts/unclaimed-files.js';
import { describeError, nextAttemptAt } from '../retry.js';
import type { RouteContext } from '../route-context.js';
import { announce, hold } from '../transfers/status.js';
import { failedResult } from '../../engine/results/faults.js';
import { clearLeftovers } from './clear.js';
import { ReadFailed } from './fetch.js';
import { findArrivals, type Arrival } from './ready.js';
import { receive, type ReceiveResult } from './receive.js';

/** After this many failed reads a file is held, so that later files can go ahead of it. */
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
export async function scanSource(context: RouteContext, afterEach: () => Promise<void>): Promise<Scan> {
  const { ledger, route, source, stability } = context;
  const health = await getRouteHealth(ledger, route.name);
  if (!context.isDue('source', health.dueAt)) return { waitsMs: [] };
  const waitsMs: number[] = [];
  try {
    await clearLeftovers(context);
    const listing = await source.list();
    stability.update(listing);
    const arrivals = await findArrivals(context, listing);
    for (const arrival of arrivals) {
      if (context.phase() !== 'working') break;
      const outcome = arrival.waitMs > 0 ? arrival : await receiveOrHold(context, arrival);
      if (outcome === 'received') await afterEach();
      else if (outcome !== 'skipped') waitsMs.push(outcome.waitMs);
    }
    await watchUnclaimedFiles(context, listing, arrivals);
  } catch (error) {
    await noteFailure(context, health, error);
    return { waitsMs: [] };
  }
  await noteSuccess(context, health);
  return { waitsMs, isComplete: context.phase() === 'working' };
}

async function receiveOrHold(context: RouteContext, arrival: Arrival): Promise<ReceiveResult | 'skipped'> {
  const { name } = arrival.file;
  const attempts = context.stability.attemptsOn(name);
  if (!context.isDue(`file ${name}`, attempts.retryAt)) return 'skipped';
  try {
    return await receive(context, arrival);
  } catch (error) {
    if (!(error instanceof ReadFailed)) throw error;
    // If the source itself is down this throws, and no file is blamed.
    const entries = await Promise.all(
      [name, arrival.tag?.name ?? name].map((each) => context.source.stat(each)),
    );
    if (entries.includes(undefined)) return 'skipped';
    if (++attempts.failures < READS_BEFORE_HOLD && !error.denied) throw error;
    attempts.retryAt = nextAttemptAt(context.now(), attempts.failures, context.source.traits.maxBackOffMs);
    await holdUnreadable(context, name, error.message);
    return 'skipped';
  }
}

/** Makes a held transfer for a file that cannot be read, so that it shows in the log. The file is still tried again. */
async function holdUnreadable(context: RouteContext, name: string, cause: string): Promise<void> {
  const { ledger, route } = context;
  if (await findHeldAsUnreadable(ledger, route.name, name)) return;
  const at = context.now().toISOString();
  const reason = `${cause}. It is left in ${context.source.label}, and will be taken once it can be read`;
  const transfer = await atomically(ledger, async (trx) => {
    const placeholder = await insertTransfer(trx, route.name, name, at);
    await saveResult(trx, placeholder.id, failedResult(name, 'unreadable', cause));
    return hold(trx, placeholder, at, { cause: 'unreadable', reason });
  });
  announce(context, transfer, `held: ${reason}`, 'warn');
}

async function noteFailure(context: RouteContext, health: RouteHealth, failure: unknown): Promise<void> {
  const { ledger, route, source } = context;
  const error = `cannot take files from ${source.label}: ${describeError(failure)}`;
  const failures = health.failures + 1;
  // If the lease has ended this throws, and the source is not blamed.
  await context.lease.confirm();
  context.log.warn({ failures }, error);
  await saveHealth(ledger, route.name, {
    failures,
    error,
    dueAt: nextAttemptAt(context.now(), failures, source.traits.maxBackOffMs),
  });
}

async function noteSuccess(context: RouteContext, { failures, polledAt }: RouteHealth): Promise<void> {
  const now = context.now();
  if (failures === 0 && polledAt && Math.abs(now.getTime() - Date.parse(polledAt)) < POLL_NOTE_MS) return;
  await saveHealth(context.ledger, context.route.name, {
    polledAt: now.toISOString(),
    failures: 0,
    error: null,
    dueAt: null,
  });
  if (failures > 0) context.log.info(`${context.source.label} answers again`);
}
