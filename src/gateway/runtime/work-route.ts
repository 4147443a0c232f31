import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { describeEndpoint, listEndpoints, localFolders } from '../../config/endpoint.js';
import { listDestinationsInDoubt } from '../../storage/ledger/deliveries.js';
import { listRoutesInProgress } from '../../storage/ledger/intake.js';
import { deliverDue } from '../deliver/step.js';
import { translateNext } from '../process/step.js';
import { scanSource, type Scan } from '../receive/scan.js';
import { closeBatch, isBatchDue } from '../receive/scheduled-batch.js';
import { closeSets } from '../receive/sets.js';
import { describeError } from '../retry.js';
import type { RouteContext, Services } from '../route-context.js';
import type { Route } from '../routes/route.js';
import { StabilityTracker } from '../stability.js';
import type { Destination } from '../transport.js';
import { soleLease } from './lease.js';

/** The parts of a route's context that differ between a daemon and a single run. */
export type Pace = Pick<RouteContext, 'isDue' | 'phase'>;

export interface OpenRoute extends RouteContext {
  close(): Promise<void>;
}

interface Pass extends Scan {
  readonly delivered: number;
}

/** Makes the routes' folders, and warns of transfers whose route has left the config. */
export async function prepareRoutes(services: Services, routes: readonly Route[]): Promise<void> {
  await makeFolders(services, routes);
  for (const route of await listRoutesInProgress(services.ledger)) {
    if (routes.some(({ name }) => name === route)) continue;
    services.log.warn(
      `route ${route} is no longer in the config, and its unfinished transfers wait until it is back`,
    );
  }
}

/** A folder with a rename in doubt is never made: in a new, empty one the staged file would seem to have been renamed. */
async function makeFolders({ home, ledger, log }: Services, routes: readonly Route[]): Promise<void> {
  const inDoubt = new Set<string>();
  for (const { name } of routes) {
    for (const destination of await listDestinationsInDoubt(ledger, name))
      inDoubt.add(resolve(home, destination));
  }
  for (const folder of localFolders(listEndpoints(routes))) {
    if (inDoubt.has(resolve(home, folder))) continue;
    await mkdir(resolve(home, folder), { recursive: true }).catch((error: unknown) =>
      log.warn(`cannot make the folder ${folder}: ${describeError(error)}`),
    );
  }
}

export function openRoute(services: Services, route: Route, pace: Pace): OpenRoute {
  const { adapters, lease = soleLease(services.home) } = services;
  const source = adapters.source(route.from, lease.sourceLink);
  const destinations = new Map<string, Destination>();
  return {
    ...services,
    ...pace,
    log: services.log.child({ route: route.name }),
    route,
    lease,
    source,
    stability: new StabilityTracker(),
    destination(endpoint) {
      const label = describeEndpoint(endpoint);
      const destination = destinations.get(label) ?? adapters.destination(endpoint);
      destinations.set(label, destination);
      return destination;
    },
    async close() {
      await Promise.allSettled([source, ...destinations.values()].map((endpoint) => endpoint.close()));
    },
  };
}

/**
 * Does all that a route can do now. It starts from what the ledger and the endpoints show, so it may be killed at
 * any point and called again. Calls for one route must not overlap.
 */
export async function workRoute(context: RouteContext, { scan }: { readonly scan: boolean }): Promise<Pass> {
  const { route, stability } = context;
  let delivered = 0;
  const advance = async (): Promise<void> => {
    do delivered += await deliverDue(context);
    while (context.phase() !== 'halted' && (await translateNext(context)));
  };

  await advance();
  const batchIsDue = await isBatchDue(context);
  if (context.phase() !== 'working' || !(scan || batchIsDue)) return { waitsMs: [], delivered };
  const hasWatched = stability.watchedForMs() >= route.from.stableFor;
  const scanned = await scanSource(context, advance);
  const isQuiet = scanned.waitsMs.length === 0;
  // Batches and sets are closed after the whole scan, so that they have all that has arrived. Just after a start, an
  // overdue batch also waits until the files that were already there have been seen unchanged.
  if (batchIsDue && (isQuiet || hasWatched) && context.phase() === 'working') await closeBatch(context);
  if (!route.collate && scanned.isComplete) await closeSets(context, { mayGiveUp: isQuiet });
  await advance();
  return { ...scanned, delivered };
}
