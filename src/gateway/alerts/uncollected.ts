import { readdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { localFolders } from '../../config/endpoint.js';
import { inBatches } from '../../storage/database/batches.js';
import type { Delivery } from '../../storage/database/tables.js';
import { listDeliveries } from '../../storage/ledger/transfers.js';
import { describeDuration } from '../../config/values.js';
import { partnerAt } from '../transfers/partners.js';
import { describePause, findDeliveryPause } from '../transfers/pause.js';
import type { Route } from '../routes/route.js';
import {
  describeInstant,
  stillActive,
  type CreateCheck,
  type Condition,
  type AlertContext,
} from './conditions.js';
import { listDeliveredTo, listUncollected } from '../../storage/ledger/collection.js';

export const uncollectedFiles: CreateCheck = (context, routes) => ({
  scope: 'uncollected',
  async find(active) {
    const conditions: Condition[] = [];
    for (const route of routes) {
      const late = await findLate(context, route).catch((error: NodeJS.ErrnoException) => {
        if (error.syscall !== 'scandir') throw error;
        // A folder that cannot be read proves nothing, and must not hide the other routes' files.
        return active.filter((alert) => alert.route === route.name).map(stillActive);
      });
      conditions.push(...late);
    }
    return conditions;
  },
  async explainEnd({ route: routeName, transferId, standingKey }) {
    const route = routes.find(({ name }) => name === routeName);
    if (route?.expect?.collectedWithin === undefined) return 'the route no longer expects collection';
    const deliveries = await listDeliveries(context.ledger, transferId ?? 0);
    const delivery = deliveries.find((each) => conditionKey(each) === standingKey);
    if (delivery?.collectedAt) return 'it has been collected';
    const pause = delivery && (await findDeliveryPause(context, route, delivery));
    if (pause) return describePause(pause, context.config.timeZone);
    return delivery?.replaced ? 'it is being sent again' : 'it is no longer waiting there';
  },
});

function conditionKey({ id }: Delivery): string {
  return `uncollected ${id}`;
}

async function findLate(context: AlertContext, route: Route): Promise<Condition[]> {
  const withinMs = route.expect?.collectedWithin;
  if (withinMs === undefined) return [];
  const cutoff = new Date(context.now().getTime() - withinMs).toISOString();
  const late: Delivery[] = [];
  for (const delivery of await listWaiting(context, route)) {
    const isLate = (delivery.deliveredAt ?? '') <= cutoff;
    if (isLate && !(await findDeliveryPause(context, route, delivery))) late.push(delivery);
  }
  return late.map((delivery) => {
    const { transferId, name, destination, deliveredAt } = delivery;
    const message =
      `${name} (transfer ${transferId}) has not been collected from ${destination} within ` +
      `${describeDuration(withinMs)}; it was delivered at ${describeInstant(deliveredAt ?? cutoff, context.config.timeZone)}`;
    return { key: conditionKey(delivery), kind: 'uncollected', route: route.name, transferId, message };
  });
}

/** A partner collects by reading a file to its end. On a route with no partner, a local program does by removing it. */
async function listWaiting(context: AlertContext, route: Route): Promise<Delivery[]> {
  const folders = localFolders(route.to.filter(({ reports }) => !reports));
  const partners = folders.flatMap((folder) => partnerAt(context, { kind: 'folder', folder }) ?? []);
  if (partners.length > 0) return listUncollected(context.ledger, route.name, partners);
  const waiting = await Promise.all(folders.map((folder) => listStillInFolder(context, route, folder)));
  return waiting.flat();
}

/** A name may have been used many times, and the file that is there is taken to be the latest. */
async function listStillInFolder(
  { home, ledger }: AlertContext,
  route: Route,
  folder: string,
): Promise<Delivery[]> {
  const latest = new Map<string | null, Delivery>();
  for (const names of inBatches(await readdir(resolve(home, folder)))) {
    const namesakes = await listDeliveredTo(ledger, route.name, folder, names);
    for (const delivery of namesakes.sort((one, other) => one.id - other.id))
      latest.set(delivery.name, delivery);
  }
  return [...latest.values()];
}
