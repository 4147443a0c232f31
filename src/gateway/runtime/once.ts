import { setTimeout as sleep } from 'node:timers/promises';
import { ledgerUrl } from '../../config/ledger-location.js';
import { acquireRoute } from './lease.js';
import type { RouteContext, Services } from '../route-context.js';
import type { Route } from '../routes/route.js';
import { runMaintenance } from '../maintenance/maintenance.js';
import { openRoute, prepareRoutes, workRoute, type OpenRoute, type Pace } from './work-route.js';

/** Does all that is ready, route by route, then all that this has made ready, and then the maintenance. */
export async function runOnce(
  services: Services,
  routes: readonly Route[],
  stop?: AbortSignal,
): Promise<void> {
  await prepareRoutes(services, routes);
  const phase: RouteContext['phase'] = () => (stop?.aborted ? 'halted' : 'working');
  const opened: OpenRoute[] = [];
  try {
    for (const route of routes) {
      const context = await takeRoute(services, route, { phase, isDue: eachOnce() });
      if (context) opened.push(context);
      else services.log.info(`route ${route.name} is left to the node that has it`);
    }
    // A file with no TAG has to be seen unchanged, which takes one wait. One that goes on growing is left for the next run.
    let waitsLeft = 1;
    while (phase() === 'working') {
      const { delivered, waitMs } = await workAll(opened);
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
    await Promise.all(opened.map((context) => context.close()));
  }
}

/** Gives `undefined` if another node has the route. */
async function takeRoute(services: Services, route: Route, pace: Pace): Promise<OpenRoute | undefined> {
  const url = ledgerUrl(services.home);
  if (url === undefined) return openRoute(services, route, pace);
  const locked = await acquireRoute(services, { url }, route);
  if (!locked) return undefined;
  try {
    const context = openRoute(locked.services, route, pace);
    return { ...context, close: () => context.close().finally(locked.release) };
  } catch (error) {
    await locked.release();
    throw error;
  }
}

async function workAll(opened: readonly OpenRoute[]): Promise<{ delivered: number; waitMs?: number }> {
  let delivered = 0;
  let waitMs: number | undefined;
  for (const context of opened) {
    const pass = await workRoute(context, { scan: true });
    delivered += pass.delivered;
    for (const each of pass.waitsMs) waitMs = Math.max(waitMs ?? 0, each);
  }
  return { delivered, waitMs };
}

/** In a single run, whatever is waiting out a back-off is tried at once, but only once. */
function eachOnce(): RouteContext['isDue'] {
  const tried = new Set<string>();
  return (what, dueAt) => {
    const isDue = dueAt === null || !tried.has(what);
    tried.add(what);
    return isDue;
  };
}
