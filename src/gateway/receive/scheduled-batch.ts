import { Cron } from 'croner';
import type { RouteConfig } from '../../config/route.js';
import { atomically, changeTransfer } from '../../storage/ledger/changes.js';
import { advanceSchedule, insertTransfer, listWaitingForFiles } from '../../storage/ledger/intake.js';
import { getRouteHealth, saveHealth } from '../../storage/ledger/routes.js';
import type { RouteContext } from '../route-context.js';

/** A route with `collate` keeps its files until a scheduled time, and then translates them as one batch. */

/** The file name shown for a scheduled batch that had no files. */
export const NO_FILES = '(no files)';

/** The first time of a schedule that is later than an instant. */
export function nextRunAfter(
  { at, days, timeZone }: NonNullable<RouteConfig['collate']>,
  gatewayZone: string,
  after: Date,
): Date {
  const times = at.map((time) => {
    const [hour, minute] = time.split(':').map(Number);
    const cron = new Cron(`${minute} ${hour} * * ${days?.join(',') ?? '*'}`, {
      timezone: timeZone ?? gatewayZone,
    });
    const next = cron.nextRuns(3, after).find((run) => run > after);
    return next?.getTime() ?? Infinity;
  });
  return new Date(Math.min(...times));
}

/** Whether a scheduled time has come since the last batch. A route's first start begins its schedule. */
export async function isBatchDue(context: RouteContext): Promise<boolean> {
  const { ledger, route, config } = context;
  if (!route.collate) return false;
  const now = context.now();
  let { collatedTo } = await getRouteHealth(ledger, route.name);
  if (collatedTo === null) {
    collatedTo = new Date(now.getTime() - 1).toISOString();
    await saveHealth(ledger, route.name, { collatedTo });
  }
  return nextRunAfter(route.collate, config.timeZone, new Date(collatedTo)) <= now;
}

/** Passes the waiting files on to translation. However many scheduled times were missed, one batch makes up for all. */
export async function closeBatch(context: RouteContext): Promise<void> {
  const { ledger, route } = context;
  const { collatedTo } = await getRouteHealth(ledger, route.name);
  if (!(await isBatchDue(context))) return;
  const at = context.now().toISOString();
  await atomically(ledger, async (trx) => {
    await advanceSchedule(trx, route.name, collatedTo, at);
    const batches = await listWaitingForFiles(trx, route.name);
    if (batches.length === 0 && route.collate?.whenEmpty === 'send')
      batches.push(await insertTransfer(trx, route.name, NO_FILES, at));
    for (const batch of batches) {
      const event = { kind: 'collated', message: 'the scheduled run began' };
      await changeTransfer(trx, batch, at, { step: 'translate', reason: null }, event);
    }
  });
}
