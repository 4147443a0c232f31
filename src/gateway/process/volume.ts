import type { RouteContext } from '../runtime/route-context.js';
import { plural } from '../../common/values/text.js';
import type { Product } from './job.js';
import { listLastGone } from '../../storage/ledger/gone.js';

/** Why a list is too much shorter than the one that it would replace, if it is. */
export async function volumeProblem(
  run: RouteContext,
  products: readonly Product[],
): Promise<string | undefined> {
  const limit = run.route.maxDropPercent;
  for (const { name, replacesList, details = 0 } of products) {
    const held = replacesList ? await listLastGone(run.ledger, run.route.name, name) : [];
    const last = held.find((list) => details * 100 < (list.details ?? 0) * (100 - limit));
    if (!last) continue;
    return (
      `the new list has ${plural(details, 'record')}, more than ${limit}% below the ${last.details} of transfer ` +
      `${last.id}, and it would replace the partner's whole list. If that is right, release it`
    );
  }
  return undefined;
}
