import { setTimeout as sleep } from 'node:timers/promises';
import { uncollectedFiles } from '../alerts/uncollected.js';
import { overdueFiles } from '../alerts/deadlines.js';
import { fillingDisks } from '../alerts/disk.js';
import { failingEndpoints } from '../alerts/failing.js';
import { forgetFormerRoutes } from '../alerts/unclaimed-files.js';
import { sendNotifications, type NotifyOptions } from '../alerts/notify.js';
import { overdueItems } from '../alerts/open-items.js';
import { heldFiles, skippedRecords } from '../alerts/transfers.js';
import { updateAlerts, type AlertContext } from '../alerts/conditions.js';
import { describeError } from '../retry.js';
import type { Route } from '../routes/route.js';
import { purgeExpired } from './retention.js';

const EVERY_MS = 2_000;
const PURGE_EVERY_MS = 3_600_000;

const CHECKS = [
  heldFiles,
  skippedRecords,
  overdueItems,
  overdueFiles,
  uncollectedFiles,
  failingEndpoints,
  fillingDisks,
];

interface MaintenanceOptions extends NotifyOptions {
  /** Also apply retention, which is enough to do every hour or so. */
  readonly purge?: boolean;
}

/**
 * The gateway's periodic work: raises and clears alerts, sends notifications, and purges. It keeps nothing in
 * memory, and any node may call it at any time. A part that fails stops no other; the failures are returned.
 */
export async function runMaintenance(
  context: AlertContext,
  routes: readonly Route[],
  options: MaintenanceOptions = {},
): Promise<string[]> {
  const failures: string[] = [];
  const attempt = (what: string, work: Promise<unknown>): Promise<unknown> =>
    work.catch((error: unknown) => failures.push(`cannot ${what} for now: ${describeError(error)}`));

  for (const check of CHECKS.map((create) => create(context, routes)))
    await attempt(`look for alerts of the kind ${check.scope}`, updateAlerts(context, check));
  await attempt('clear the alerts of former routes', forgetFormerRoutes(context));
  await attempt('send alerts', sendNotifications(context, options));
  if (options.purge) await attempt('purge old files', purgeExpired(context, routes, options.stop));
  return failures;
}

/** Runs maintenance every few seconds, once the loop that `after` stands for has ended. Returns the function that stops it. */
export function startMaintenance(
  context: AlertContext,
  routes: readonly Route[],
  after?: Promise<void>,
): () => Promise<void> {
  const stopping = new AbortController();
  const ended = Promise.resolve(after).then(() => loop(context, routes, stopping.signal));
  return () => {
    stopping.abort();
    return ended;
  };
}

async function loop(context: AlertContext, routes: readonly Route[], stop: AbortSignal): Promise<void> {
  let purgeAtMs = 0;
  let logged: readonly string[] = [];
  // Sleep first, so that files which came while the gateway was down are received before they count as overdue.
  while (await sleep(EVERY_MS, true, { signal: stop }).catch(() => false)) {
    const purge = performance.now() >= purgeAtMs;
    if (purge) purgeAtMs = performance.now() + PURGE_EVERY_MS;
    const failures = await runMaintenance(context, routes, { purge, stop });
    for (const failure of failures.filter((each) => !logged.includes(each))) context.log.error(failure);
    logged = failures;
  }
}
