import { describeEndpoint } from '../../config/endpoint.js';
import type { Delivery } from '../../storage/database/tables.js';
import { listOutputDeliveries } from '../../storage/ledger/deliveries.js';
import { listLaterNamesakes } from '../../storage/ledger/take-back.js';
import type { RouteContext } from '../route-context.js';
import { listSuffixes, readFixedTarget } from './staging.js';

/**
 * Before a file goes again, removes its earlier copies from a remote, TAG first, so that the partner cannot take two.
 * A copy in a folder of this machine was taken back when the resend was ordered.
 */
export async function removeReplacedCopies(context: RouteContext, delivery: Delivery): Promise<void> {
  const { ledger, lease } = context;
  for (const earlier of await listOutputDeliveries(ledger, delivery.transferId)) {
    const { fileId, position, state, name, size } = earlier;
    if (fileId !== delivery.fileId || position !== delivery.position) continue;
    const target = readFixedTarget(earlier);
    if (state !== 'delivered' || name === null || target?.kind !== 'remote') continue;
    // A destination that the route no longer has may be out of reach for good.
    if (!context.route.to.some((each) => describeEndpoint(each) === earlier.destination)) continue;
    const later = await listLaterNamesakes(ledger, earlier);
    if (later.some(({ destination }) => destination === earlier.destination)) continue;
    const destination = context.destination(target);
    if ((await destination.stat(name))?.size !== size) continue;
    await lease.confirm();
    for (const suffix of [...listSuffixes(target).toReversed(), '']) await destination.remove(name + suffix);
  }
}
