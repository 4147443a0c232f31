import { UsageError } from '../../common/errors/errors.js';
import type { FileRow, Delivery } from '../../storage/database/tables.js';
import { listDeliveries } from '../../storage/ledger/transfers.js';
import { tagEndpoint, type EndpointKeys } from '../../config/endpoint.js';
import type { DestinationConfig } from '../../config/route.js';
import type { RouteContext } from '../runtime/route-context.js';
import { carries, describeEndpoint } from '../routes/route.js';

/**
 * Where a delivery goes. Until it is staged it follows the config, so that mending a wrong path is enough: to the
 * destination of the same label or, if that is gone, to the new one that stands in its place in the list.
 */
export async function targetOf(
  { ledger, route }: RouteContext,
  delivery: Delivery,
  file: FileRow,
): Promise<DestinationConfig> {
  if (delivery.target !== null)
    return tagEndpoint(JSON.parse(delivery.target) as DestinationConfig & EndpointKeys);
  const fits = (target: DestinationConfig): boolean =>
    file.role === 'report' ? target.reports : carries(target, file.label);
  const inItsPlace = route.to.filter((target, position) => position === delivery.position && fits(target));
  const same = [...inItsPlace, ...route.to.filter(fits)].find(
    (target) => describeEndpoint(target) === delivery.destination,
  );
  const target = same ?? inItsPlace[0];
  const siblings = same ? [] : await listDeliveries(ledger, delivery.transferId);
  if (!target || siblings.some(({ destination }) => destination === describeEndpoint(target)))
    throw new UsageError('the route no longer has this destination; put it back, or discard the transfer');
  if (target.tag && file.records === null)
    throw new UsageError(
      'it now wants a TAG, and the file was not counted; discard the transfer and drop it again',
    );
  return target;
}
