import { setTimeout as sleep } from 'node:timers/promises';
import { ledgerUrl } from '../../config/ledger-location.js';
import { prepareRoutes, openRoute, type OpenRoute } from './open-route.js';
import type { RouteContext, Services } from './route-context.js';
import type { Route } from '../routes/route.js';
import { runMaintenance } from '../maintenance/maintenance.js';
import { workRoute } from './work-route.js';

/** Does all that is ready, route by route, then all that this has made ready, and then the upkeep. */
export async function runOnce(
  services: Services,
  routes: readonly Route[],
  stop?: AbortSignal,
): Promise<void> {
  await prepareRoutes(services, routes);
  const phase: RouteContext['phase'] = () => (stop?.aborted ? 'halted' : 'working');
  const runs: OpenRoute[] = [];
  try {
    for (const route of routes) {
      const run = await takeRoute(services, route, { phase, isDue: eachOnce() });
      if (run) runs.push(run);
      else services.log.info(`route ${route.name} is left to the node that has it`);
    }
    // A file with no TAG has to be seen lying still. One that goes on growing is left for the next run.
    let waitsLeft = 1;
    while (phase() === 'working') {
      const { delivered, waitMs } = await workAll(runs);
      if (delivered > 0 && routes.length > 1) {
        // What one route delivered may be another's to take.
        waitsLeft = 1;
        continue;
      }
      if (waitMs === undefined || waitsLeft-- === 0) break;
      await sleep(Math.ceil(waitMs) + 1, undefined, { signal: stop }).catch(() => undefined);
    }
    if (phase() !== 'working') return;
    for (const failure of await runMaintenance(services, routes, { purge: true, insist: true, stop }))
      services.log.error(failure);
  } finally {
    await Promise.all(runs.map((run) => run.close()));
  }
}

/** Gives nothing if another node has the route. */
async function takeRoute(
  services: Services,
  route: Route,
  pace: Pick<RouteContext, 'isDue' | 'phase'>,
): Promise<OpenRoute | undefined> {
  const url = ledgerUrl(services.home);
  if (url === undefined) return openRoute(services, route, pace);
  const hold = await (await import('../cluster/hold.js')).holdRoute(services, { url }, route);
  if (!hold) return undefined;
  try {
    const run = openRoute(hold.services, route, pace);
    return { ...run, close: () => run.close().finally(hold.release) };
  } catch (error) {
    await hold.release();
    throw error;
  }
}

async function workAll(runs: readonly OpenRoute[]): Promise<{ delivered: number; waitMs?: number }> {
  let delivered = 0;
  let waitMs: number | undefined;
  for (const run of runs) {
    const round = await workRoute(run, { scan: true });
    delivered += round.delivered;
    for (const each of round.waitsMs) waitMs = Math.max(waitMs ?? 0, each);
  }
  return { delivered, waitMs };
}

/** Whoever starts a single run wants everything tried, whatever its back-off, but nothing tried over and over. */
function eachOnce(): RouteContext['isDue'] {
  const tried = new Set<string>();
  return (what, dueAt) => {
    const isDue = dueAt === null || !tried.has(what);
    tried.add(what);
    return isDue;
  };
}
