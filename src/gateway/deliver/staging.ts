import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { changeDelivery } from '../../storage/ledger/changes.js';
import type { Delivery } from '../../storage/database/tables.js';
import type { DestinationConfig } from '../../config/route.js';
import { partnerAt } from '../transfers/partners.js';
import type { RouteContext } from '../runtime/route-context.js';
import { describeEndpoint } from '../routes/route.js';
import type { Companion } from './sidecars.js';

/**
 * A node that was paused may wake at any point of a delivery, and write to its temporary names or rename them. So
 * those names belong to one tenure, and the next holder takes the files out from under them before it does anything.
 */

export function temporaryFile(token: string, { pgp }: DestinationConfig): string {
  // Encrypted bytes differ each time, so a resumed upload must never find them.
  return `.crossdock-${token}${pgp ? '.pgp' : ''}.tmp`;
}

export function temporaryCompanion(token: string, { suffix }: Companion): string {
  return `.crossdock-${token}${suffix.toLowerCase()}.tmp`;
}

/** Oldest first. */
export function formerTokensOf({ formerTokens }: Delivery): string[] {
  return formerTokens?.split(' ') ?? [];
}

/** Gives a delivery of an earlier holder new temporary names, and remembers the old until `seizeStaged` is done. */
export async function adopt({ ledger, lease: tenure }: RouteContext, delivery: Delivery): Promise<Delivery> {
  if (delivery.holder === tenure.id) return delivery;
  const formerTokens = [...formerTokensOf(delivery), delivery.token].join(' ');
  return changeDelivery(ledger, delivery, { holder: tenure.id, token: randomUUID(), formerTokens });
}

/**
 * Renames what earlier holders staged to this one's names. Of that rename and an earlier holder's, only one can
 * succeed. A file only ever moves to a newer name, so going from the oldest cannot miss it.
 */
export async function seizeStaged(
  run: RouteContext,
  delivery: Delivery,
  target: DestinationConfig,
  companions: readonly Companion[],
): Promise<Delivery> {
  if (delivery.formerTokens === null) return delivery;
  const destination = run.destination(target);
  const seize = async (nameFor: (token: string) => string, isWanted: boolean): Promise<void> => {
    for (const former of formerTokensOf(delivery).map(nameFor)) {
      if (!(await destination.stat(former))) continue;
      const isSeized = isWanted && (await destination.rename(former, nameFor(delivery.token)));
      if (!isSeized) await destination.remove(former);
    }
  };
  // What may still be written to is removed and made anew: a file until it is staged, and its companions until it has gone.
  await seize((token) => temporaryFile(token, target), delivery.state !== 'pending');
  const hasGone = delivery.name !== null && !(await destination.stat(temporaryFile(delivery.token, target)));
  for (const companion of companions) await seize((token) => temporaryCompanion(token, companion), hasGone);
  return changeDelivery(run.ledger, delivery, { formerTokens: null });
}

/**
 * Calls `record` to enter a final name in the ledger, unless another route has entered it for the same place. That
 * route's node may be paused just before its rename, which would replace this file.
 */
export function reserveName(
  run: RouteContext,
  target: DestinationConfig,
  name: string,
  record: () => Promise<void>,
): Promise<boolean> {
  const { home, ledger, route, lease: tenure } = run;
  if (tenure.id === null) return record().then(() => true);
  const [place, partner] = [resolve(home, describeEndpoint(target)), partnerAt(run, target)];
  return tenure.withLock(`name ${place}/${name}`, async () => {
    const namesakes = await ledger
      .selectFrom('deliveries')
      .select('destination')
      .where('partner', partner === null ? 'is' : '=', partner)
      .where('name', '=', name)
      .where('state', 'in', ['renaming', 'renamed'])
      .where('route', '!=', route.name)
      .execute();
    if (namesakes.some(({ destination }) => resolve(home, destination) === place)) return false;
    await record();
    return true;
  });
}
