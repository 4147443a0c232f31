import type { Updateable } from 'kysely';
import type { Ledger, RouteHealth, Tables } from '../database/tables.js';

/** How a route's source has been answering. A route that has never run counts as healthy. */
export async function getRouteHealth(ledger: Ledger, name: string): Promise<RouteHealth> {
  const row = await ledger.selectFrom('routes').selectAll().where('name', '=', name).executeTakeFirst();
  return row ?? { name, polledAt: null, failures: 0, dueAt: null, error: null, collatedTo: null };
}

export async function saveHealth(
  ledger: Ledger,
  name: string,
  changes: Updateable<Tables['routes']>,
): Promise<void> {
  await ledger
    .insertInto('routes')
    .values({ ...changes, name })
    .onConflict((conflict) => conflict.column('name').doUpdateSet(changes))
    .execute();
}
