import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { listEndpoints, localFolders } from '../../config/endpoint.js';
import type { Destination } from '../transport.js';
import { StabilityTracker } from '../receive/stability.js';
import { describeError } from './retry.js';
import type { RouteContext, Services } from './route-context.js';
import { describeEndpoint, type Route } from '../routes/route.js';
import { soleLease } from '../cluster/lease.js';

export interface OpenRoute extends RouteContext {
  close(): Promise<void>;
}

export function openRoute(
  services: Services,
  route: Route,
  pace: Pick<RouteContext, 'isDue' | 'phase'>,
): OpenRoute {
  const { lease: tenure = soleLease(services.home) } = services;
  const source = services.adapters.source(route.from, tenure.sourceLink);
  const destinations = new Map<string, Destination>();
  return {
    ...services,
    ...pace,
    log: services.log.child({ route: route.name }),
    route,
    lease: tenure,
    source,
    stability: new StabilityTracker(),
    destination(place) {
      const destination = destinations.get(describeEndpoint(place)) ?? services.adapters.destination(place);
      destinations.set(describeEndpoint(place), destination);
      return destination;
    },
    async close() {
      await Promise.allSettled([source, ...destinations.values()].map((endpoint) => endpoint.close()));
    },
  };
}

export async function prepareRoutes(services: Services, routes: readonly Route[]): Promise<void> {
  await makeFolders(services, routes);
  const open = await services.ledger
    .selectFrom('transfers')
    .select('route')
    .distinct()
    .where('status', 'in', ['received', 'retrying'])
    .execute();
  for (const { route } of open.filter((row) => !routes.some(({ name }) => name === row.route))) {
    services.log.warn(
      `route ${route} is no longer in the config, and its unfinished transfers wait until it is back`,
    );
  }
}

/**
 * Makes the routes' local folders, but never one in which a rename is in doubt: in a new, empty folder the staged
 * file would seem to have been renamed.
 */
async function makeFolders({ home, ledger, log }: Services, routes: readonly Route[]): Promise<void> {
  const inDoubt = new Set<string>();
  for (const { name } of routes) {
    const deliveries = await ledger
      .selectFrom('deliveries')
      .select('destination')
      .where('route', '=', name)
      .where('state', 'in', ['renaming', 'renamed'])
      .execute();
    for (const { destination } of deliveries) inDoubt.add(resolve(home, destination));
  }
  for (const folder of localFolders(listEndpoints(routes))) {
    if (inDoubt.has(resolve(home, folder))) continue;
    await mkdir(resolve(home, folder), { recursive: true }).catch((error: unknown) =>
      log.warn(`cannot make the folder ${folder}: ${describeError(error)}`),
    );
  }
}
