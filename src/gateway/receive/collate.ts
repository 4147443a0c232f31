import { Cron } from 'croner';
import { changeTransfer, ConflictError } from '../../storage/ledger/changes.js';
import { getRouteHealth, saveHealth } from '../../storage/ledger/routes.js';
import type { Collation } from '../../config/route.js';
import type { RouteContext } from '../runtime/route-context.js';
import { gathering, newTransfer } from './gather.js';

/** What stands for the file of a scheduled run that had none. */
export const NO_FILES = '(no files)';

/** The first of a collation's times that is later than an instant. */
export function nextRunAfter({ at, days, timeZone }: Collation, gatewayZone: string, after: Date): Date {
  const times = at.map((time) => {
    const [hour, minute] = time.split(':').map(Number);
    const cron = new Cron(`${minute} ${hour} * * ${days?.join(',') ?? '*'}`, {
      timezone: timeZone ?? gatewayZone,
    });
    return (
      cron
        .nextRuns(3, after)
        .find((run) => run > after)
        ?.getTime() ?? Infinity
    );
  });
  return new Date(Math.min(...times));
}

/** Whether a scheduled time has come since the last run. A route's first start begins its schedule. */
export async function isCollationDue(run: RouteContext): Promise<boolean> {
  const { ledger, route, config } = run;
  if (!route.collate) return false;
  const now = run.now();
  let { collatedTo } = await getRouteHealth(ledger, route.name);
  if (collatedTo === null) {
    collatedTo = new Date(now.getTime() - 1).toISOString();
    await saveHealth(ledger, route.name, { collatedTo });
  }
  return nextRunAfter(route.collate, config.timeZone, new Date(collatedTo)) <= now;
}

/** Sends on all that has gathered, as one transfer. However many runs were missed, this makes up for them all. */
export async function collate(run: RouteContext): Promise<void> {
  const { ledger, route } = run;
  const { collatedTo } = await getRouteHealth(ledger, route.name);
  if (!(await isCollationDue(run))) return;
  const at = run.now().toISOString();
  await ledger.transaction().execute(async (trx) => {
    const { numUpdatedRows } = await trx
      .updateTable('routes')
      .set({ collatedTo: at })
      .where((row) => row.and({ name: route.name, collatedTo }))
      .executeTakeFirst();
    if (numUpdatedRows === 0n) throw new ConflictError(`the schedule of ${route.name}`);
    const batches = await gathering(trx, route);
    if (batches.length === 0 && route.collate?.whenEmpty === 'send')
      batches.push(await newTransfer(trx, route, NO_FILES, at));
    for (const batch of batches) {
      const event = { kind: 'collated', message: 'the scheduled run began' };
      await changeTransfer(trx, batch, at, { step: 'translate', reason: null }, event);
    }
  });
}
