import { uncollectedFiles } from '../alerts/collection.js';
import { overdueFiles } from '../alerts/deadlines.js';
import { fillingDisks } from '../alerts/disk.js';
import { failingPlaces } from '../alerts/failing.js';
import { forgetFormerRoutes } from '../alerts/unclaimed-files.js';
import { sendNotices, type Sending } from '../alerts/notify.js';
import { reconcile } from '../alerts/reconcile.js';
import { heldFiles, skippedRecords } from '../alerts/transfers.js';
import type { Watching } from '../alerts/trouble.js';
import { describeError } from '../runtime/retry.js';
import type { Route } from '../routes/route.js';
import { purgeExpired } from './retention.js';

const CHECKS = [heldFiles, skippedRecords, overdueFiles, uncollectedFiles, failingPlaces, fillingDisks];

export interface UpkeepOptions extends Sending {
  /** Also apply retention, which is enough to do every hour or so. */
  readonly purge?: boolean;
}

/**
 * The gateway's periodic work: raises and clears alerts, sends what is owed, and purges. It keeps nothing in
 * memory, and any node may call it at any time. A part that fails stops no other; their failures are given back.
 */
export async function runMaintenance(
  watching: Watching,
  routes: readonly Route[],
  options: UpkeepOptions = {},
): Promise<string[]> {
  const failures: string[] = [];
  const attempt = (what: string, work: Promise<unknown>): Promise<unknown> =>
    work.catch((error: unknown) => failures.push(`cannot ${what} for now: ${describeError(error)}`));

  for (const check of CHECKS.map((checkFor) => checkFor(watching, routes)))
    await attempt(`look for alerts of the kind ${check.scope}`, reconcile(watching, check));
  await attempt('clear the alerts of former routes', forgetFormerRoutes(watching));
  await attempt('send alerts', sendNotices(watching, options));
  if (options.purge) await attempt('purge old files', purgeExpired(watching, routes, options.stop));
  return failures;
}
