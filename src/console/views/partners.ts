import { createHash } from 'node:crypto';
import { resolve, sep } from 'node:path';
import type { Endpoint } from '../../config/endpoint.js';
import type { Ledger } from '../../storage/database/tables.js';
import { listTransfers } from '../../storage/ledger/transfers.js';
import type { Context } from '../context.js';
import type { Partner, Partners } from '../shapes/reference.js';

const MOST_WAITING = 20;

/** The routes that begin or end in a partner's folders, or on a remote of that name. */
export function routesOfPartner({ home, site }: Context, partner: string): string[] {
  const folders = ['inbox', 'outbox'].map((side) => resolve(home, side, partner) + sep);
  const isTheirs = (endpoint: Endpoint): boolean =>
    endpoint.kind === 'remote'
      ? endpoint.remote === partner
      : folders.some((own) => (resolve(home, endpoint.folder) + sep).startsWith(own));
  return site()
    .routes.filter(({ from, to }) => [from, ...to].some(isTheirs))
    .map(({ name }) => name);
}

export async function describePartners(context: Context): Promise<Partners> {
  const { ledger, hostKey = null } = context;
  const { config } = context.site();
  const partners: Partner[] = [];
  for (const [name, { publicKeys, passwordHash, allow = [] }] of Object.entries(config.partners)) {
    const routes = routesOfPartner(context, name);
    const waiting = await waitingFor(ledger, name, routes);
    partners.push({
      name,
      keys: publicKeys.map((line) => ({ type: line.split(' ')[0] ?? '', fingerprint: fingerprintOf(line) })),
      hasPassword: passwordHash !== undefined,
      allow,
      routes,
      lastSignIn: await lastVisit(ledger, name, 'signed-in'),
      lastRefusal: await lastVisit(ledger, name, 'refused'),
      waiting: waiting.slice(0, MOST_WAITING),
      moreWaiting: waiting.length > MOST_WAITING,
    });
  }
  const remotes = Object.entries(config.remotes).map(([name, { user, host, port, hostKey: pins }]) => ({
    name,
    address: `${user}@${host}:${port}`,
    fingerprints: pins.map(fingerprintOf),
    routes: routesOfPartner(context, name),
  }));
  return { hostKey, partners, remotes };
}

/** As `ssh-keygen -l` prints it, from a public key's line or from a fingerprint. */
function fingerprintOf(key: string): string {
  const [, encoded] = key.split(' ');
  const digest = encoded && createHash('sha256').update(Buffer.from(encoded, 'base64')).digest('base64');
  return (digest ? `SHA256:${digest}` : key).replace(/=$/, '');
}

async function lastVisit(ledger: Ledger, partner: string, kind: string): Promise<Partner['lastSignIn']> {
  const visit = await ledger
    .selectFrom('partnerEvents')
    .select(['at', 'address', 'detail'])
    .where((row) => row.and({ partner, kind }))
    .orderBy('id', 'desc')
    .limit(1)
    .executeTakeFirst();
  return visit ?? null;
}

/** It starts from the transfers that are not collected yet, which are few, and not from all the partner ever got. */
async function waitingFor(
  ledger: Ledger,
  partner: string,
  routes: readonly string[],
): Promise<Partner['waiting']> {
  const uncollected: number[] = [];
  // One route and one status at a time, since with lists of them SQLite walks the whole log.
  for (const route of routes) {
    for (const status of ['retrying', 'held', 'delivered'] as const) {
      const found = await listTransfers(ledger, {
        routes: [route],
        statuses: [status],
        limit: MOST_WAITING + 1,
      });
      uncollected.push(...found.map(({ id }) => id));
    }
  }
  if (uncollected.length === 0) return [];
  const deliveries = await ledger
    .selectFrom('deliveries')
    .selectAll()
    .where('transferId', 'in', uncollected)
    .orderBy('id', 'desc')
    .execute();
  return deliveries.filter(
    (each) => each.partner === partner && each.state === 'delivered' && !each.collectedAt && !each.replaced,
  );
}
