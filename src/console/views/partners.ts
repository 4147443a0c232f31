import { createHash } from 'node:crypto';
import { belongsTo } from '../../config/endpoint.js';
import { findLastPartnerEvent, listLatestWaiting } from '../../storage/ledger/collection.js';
import type { Context } from '../context.js';
import type { Partner, Partners } from '../shapes/reference.js';

const MOST_WAITING = 20;

/** The routes that begin or end in a partner's folders, or on a remote of that name. */
export function routesOfPartner({ home, site }: Context, partner: string): string[] {
  return site()
    .routes.filter(({ from, to }) => [from, ...to].some((endpoint) => belongsTo(home, endpoint, partner)))
    .map(({ name }) => name);
}

export async function describePartners(context: Context): Promise<Partners> {
  const { ledger, hostKey = null } = context;
  const { config } = context.site();
  const partners: Partner[] = [];
  for (const [name, { publicKeys, passwordHash, allow = [] }] of Object.entries(config.partners)) {
    const routes = routesOfPartner(context, name);
    const waiting = await listLatestWaiting(ledger, name, routes, MOST_WAITING + 1);
    partners.push({
      name,
      keys: publicKeys.map((line) => ({ type: line.split(' ')[0] ?? '', fingerprint: toFingerprint(line) })),
      hasPassword: passwordHash !== undefined,
      allow,
      routes,
      lastSignIn: await findLastPartnerEvent(ledger, name, 'signed-in'),
      lastRefusal: await findLastPartnerEvent(ledger, name, 'refused'),
      waiting: waiting.slice(0, MOST_WAITING),
      moreWaiting: waiting.length > MOST_WAITING,
    });
  }
  const remotes = Object.entries(config.remotes).map(([name, { user, host, port, hostKey: pins }]) => ({
    name,
    address: `${user}@${host}:${port}`,
    fingerprints: pins.map(toFingerprint),
    routes: routesOfPartner(context, name),
  }));
  return { hostKey, partners, remotes };
}

/** A fingerprint as `ssh-keygen -l` prints it, from a public key's line or from a fingerprint. */
function toFingerprint(key: string): string {
  const [, encoded] = key.split(' ');
  const digest = encoded && createHash('sha256').update(Buffer.from(encoded, 'base64')).digest('base64');
  return (digest ? `SHA256:${digest}` : key).replace(/=$/, '');
}
