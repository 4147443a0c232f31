import { readdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { localFolders } from '../../config/endpoint.js';
import { inBatches } from '../../storage/database/batches.js';
import type { Delivery, Ledger } from '../../storage/database/tables.js';
import { listDeliveries } from '../../storage/ledger/transfers.js';
import { describeDuration } from '../../config/values.js';
import { partnerAt } from '../transfers/partners.js';
import type { Route } from '../routes/route.js';
import { describeInstant, stillStanding, type RoutesCheck, type Trouble, type Watching } from './trouble.js';

export const uncollectedFiles: RoutesCheck = (watching, routes) => ({
  scope: 'uncollected',
  async find(standing) {
    const troubles: Trouble[] = [];
    for (const route of routes) {
      const late = await lateCollections(watching, route).catch((error: NodeJS.ErrnoException) => {
        if (error.syscall !== 'scandir') throw error;
        // A folder that cannot be read proves nothing, and must not hide the other routes' files.
        return standing.filter((alert) => alert.route === route.name).map(stillStanding);
      });
      troubles.push(...late);
    }
    return troubles;
  },
  async resolutionOf({ route, transferId, standingKey }) {
    if (routes.find(({ name }) => name === route)?.expect?.collectedWithin === undefined)
      return 'the route no longer expects collection';
    const deliveries = await listDeliveries(watching.ledger, transferId ?? 0);
    const delivery = deliveries.find((each) => keyFor(each) === standingKey);
    if (delivery?.collectedAt) return 'it has been collected';
    return delivery?.replaced ? 'it is being sent again' : 'it is no longer waiting there';
  },
});

function keyFor({ id }: Delivery): string {
  return `uncollected ${id}`;
}

async function lateCollections(watching: Watching, route: Route): Promise<Trouble[]> {
  const withinMs = route.expect?.collectedWithin;
  if (withinMs === undefined) return [];
  const cutoff = new Date(watching.now().getTime() - withinMs).toISOString();
  const late = (await waitingFiles(watching, route)).filter(
    ({ deliveredAt }) => (deliveredAt ?? '') <= cutoff,
  );
  return late.map((delivery) => {
    const { transferId, name, destination, deliveredAt } = delivery;
    const message =
      `${name} (transfer ${transferId}) has not been collected from ${destination} within ` +
      `${describeDuration(withinMs)}; it was delivered at ${describeInstant(deliveredAt ?? cutoff, watching.config.timeZone)}`;
    return { key: keyFor(delivery), kind: 'uncollected', route: route.name, transferId, message };
  });
}

/** A partner collects by reading a file to its end. On a route with no partner, a local program does by removing it. */
async function waitingFiles(watching: Watching, route: Route): Promise<Delivery[]> {
  const folders = localFolders(route.to.filter(({ reports }) => !reports));
  const partners = folders.flatMap((folder) => partnerAt(watching, { kind: 'folder', folder }) ?? []);
  if (partners.length > 0) {
    return delivered(watching.ledger, route)
      .where('partner', 'in', partners)
      .where('collectedAt', 'is', null)
      .execute();
  }
  const waiting = await Promise.all(folders.map((folder) => stillLyingIn(watching, route, folder)));
  return waiting.flat();
}

async function stillLyingIn({ home, ledger }: Watching, route: Route, folder: string): Promise<Delivery[]> {
  const latest = new Map<string | null, Delivery>();
  for (const names of inBatches(await readdir(resolve(home, folder)))) {
    const namesakes = await delivered(ledger, route)
      .where('partner', 'is', null)
      .where('deliveries.name', 'in', names)
      .where('destination', '=', folder)
      .execute();
    for (const delivery of namesakes.sort((one, other) => one.id - other.id))
      latest.set(delivery.name, delivery);
  }
  return [...latest.values()];
}

function delivered(ledger: Ledger, route: Route) {
  return ledger
    .selectFrom('deliveries')
    .innerJoin('files', 'files.id', 'deliveries.fileId')
    .selectAll('deliveries')
    .where((row) => row.and({ route: route.name, state: 'delivered', replaced: 0, role: 'output' }));
}
