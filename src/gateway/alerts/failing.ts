import { getRouteHealth } from '../../storage/ledger/routes.js';
import type { Ledger } from '../../storage/database/tables.js';
import { describeDuration } from '../../config/values.js';
import { UNDER_WAY } from '../deliver/queue.js';
import { describeEndpoint, type Route } from '../routes/route.js';
import type { RoutesCheck, Trouble } from './trouble.js';

interface Failure {
  /** The label of a source or a destination, or the name of the route itself. */
  readonly place: string;
  readonly error: string | null;
}

/** A remote that is down is one trouble, however many routes and files wait for it. */
export const failingPlaces: RoutesCheck = ({ ledger, config }, routes) => ({
  scope: 'failing',
  async find() {
    const graceMs = config.alerts.failingFor;
    const troubles: Trouble[] = [];
    for (const route of routes) {
      for (const { place, error } of await failuresOf(ledger, route)) {
        const remote = Object.keys(config.remotes).find((name) => place.startsWith(`${name}:`));
        const what = remote === undefined ? place : `the remote ${remote}`;
        const message = `${what} has kept failing for ${describeDuration(graceMs)} or more: ${error ?? 'it is being tried again'}`;
        troubles.push({ key: `failing ${what}`, kind: 'failing', route: route.name, message, graceMs });
      }
    }
    return troubles;
  },
  resolutionOf: () => 'nothing is failing there any more',
});

async function failuresOf(ledger: Ledger, route: Route): Promise<Failure[]> {
  const source = await getRouteHealth(ledger, route.name);
  const deliveries = await ledger
    .selectFrom('deliveries')
    .select(['destination as place', 'error'])
    .where('route', '=', route.name)
    .where('state', 'in', UNDER_WAY)
    // A new attempt clears the error before it has succeeded.
    .where((row) => row.or([row('error', 'is not', null), row('attempts', '>', 0)]))
    .execute();
  const translations = await ledger
    .selectFrom('transfers')
    .select(['id', 'reason'])
    .where((row) => row.and({ route: route.name, status: 'retrying', step: 'translate' }))
    .execute();
  return [
    ...(source.error === null ? [] : [{ place: describeEndpoint(route.from), error: source.error }]),
    ...deliveries,
    ...translations.map(({ id, reason }) => ({
      place: `the route ${route.name}`,
      error: `transfer ${id} ${reason}`,
    })),
  ];
}
