import type { RouteContext } from '../runtime/route-context.js';
import { plural } from '../../common/values/text.js';
import type { Product } from './job.js';

/** Why a list is too much shorter than the one that it would replace, if it is. */
export async function volumeProblem(
  run: RouteContext,
  products: readonly Product[],
): Promise<string | undefined> {
  const limit = run.route.maxDropPercent;
  for (const { name, replacesList, details = 0 } of products) {
    const last = replacesList ? await lastDelivered(run, name) : undefined;
    if (!last?.details || details * 100 >= last.details * (100 - limit)) continue;
    return (
      `the new list has ${plural(details, 'record')}, more than ${limit}% below the ${last.details} of transfer ` +
      `${last.id}, and it would replace the partner's whole list. If that is right, release it`
    );
  }
  return undefined;
}

/** One that is still being delivered counts, since it will have gone before this one does. */
async function lastDelivered(
  { ledger, route }: RouteContext,
  output: string,
): Promise<{ id: number; details: number | null } | undefined> {
  return ledger
    .selectFrom('transfers')
    .innerJoin('files', 'files.transferId', 'transfers.id')
    .select(['transfers.id', 'files.details'])
    .where('route', '=', route.name)
    .where('status', '!=', 'failed')
    .where('role', '=', 'output')
    .where('label', '=', output)
    .orderBy('receivedAt', 'desc')
    .orderBy('transfers.id', 'desc')
    .limit(1)
    .executeTakeFirst();
}
