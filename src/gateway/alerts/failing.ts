import { getRouteHealth } from '../../storage/ledger/routes.js';
import type { Ledger } from '../../storage/database/tables.js';
import { describeDuration } from '../../config/values.js';
import { listFailedDeliveries } from '../../storage/ledger/deliveries.js';
import { describeEndpoint } from '../../config/endpoint.js';
import type { Route } from '../routes/route.js';
import type { CreateCheck, Condition } from './conditions.js';
import { listTransfersWith } from '../../storage/ledger/transfers.js';

interface Failure {
  /** The label of a source or a destination, or the name of the route itself. */
  readonly place: string;
  readonly error: string | null;
}

/** A remote that is down is one condition, however many routes and files wait for it. */
export const failingEndpoints: CreateCheck = ({ ledger, config }, routes) => ({
  scope: 'failing',
  async find() {
    const graceMs = config.alerts.failingFor;
    const conditions: Condition[] = [];
    for (const route of routes) {
      for (const { place, error } of await listFailures(ledger, route)) {
        const remote = Object.keys(config.remotes).find((name) => place.startsWith(`${name}:`));
        const what = remote === undefined ? place : `the remote ${remote}`;
        const message = `${what} has kept failing for ${describeDuration(graceMs)} or more: ${error ?? 'it is being tried again'}`;
        conditions.push({ key: `failing ${what}`, kind: 'failing', route: route.name, message, graceMs });
      }
    }
    return conditions;
  },
  explainEnd: () => 'nothing is failing there any more',
});

/** The routes whose source failed when it was last polled. */
export async function listFailingSources(
  ledger: Ledger,
  routes: readonly Route[],
): Promise<{ route: Route; error: string; polledAt: string | null }[]> {
  const failing = [];
  for (const route of routes) {
    const { error, polledAt } = await getRouteHealth(ledger, route.name);
    if (error !== null) failing.push({ route, error, polledAt });
  }
  return failing;
}

async function listFailures(ledger: Ledger, route: Route): Promise<Failure[]> {
  const sources = await listFailingSources(ledger, [route]);
  const deliveries = await listFailedDeliveries(ledger, route.name);
  const translations = await listTransfersWith(ledger, {
    route: route.name,
    status: 'retrying',
    step: 'translate',
  });
  return [
    ...sources.map(({ error }) => ({ place: describeEndpoint(route.from), error })),
    ...deliveries.map(({ destination, error }) => ({ place: destination, error })),
    ...translations.map(({ id, reason }) => ({
      place: `the route ${route.name}`,
      error: `transfer ${id} ${reason}`,
    })),
  ];
}
