import { UsageError } from '../../common/errors/errors.js';
import type { ArchivedFile, Delivery } from '../../storage/database/tables.js';
import { deliveriesOf } from '../../storage/ledger/transfers.js';
import type { Target } from '../../config/route.js';
import type { RouteRun } from '../runtime/route-run.js';
import { carries, labelOf } from '../routes/route.js';

/**
 * Where a delivery goes. Until it is staged it follows the config, so that mending a wrong path is enough: to the
 * destination of the same label or, if that is gone, to the new one that stands in its place in the list.
 */
export async function targetOf(
  { ledger, route }: RouteRun,
  delivery: Delivery,
  file: ArchivedFile,
): Promise<Target> {
  if (delivery.target !== null) return JSON.parse(delivery.target) as Target;
  const fits = (target: Target): boolean =>
    file.role === 'report' ? target.reports : carries(target, file.label);
  const inItsPlace = route.to.filter((target, position) => position === delivery.position && fits(target));
  const same = [...inItsPlace, ...route.to.filter(fits)].find(
    (target) => labelOf(target) === delivery.destination,
  );
  const target = same ?? inItsPlace[0];
  const siblings = same ? [] : await deliveriesOf(ledger, delivery.transferId);
  if (!target || siblings.some(({ destination }) => destination === labelOf(target)))
    throw new UsageError('the route no longer has this destination; put it back, or discard the transfer');
  if (target.tag && file.records === null)
    throw new UsageError(
      'it now wants a TAG, and the file was not counted; discard the transfer and drop it again',
    );
  return target;
}
