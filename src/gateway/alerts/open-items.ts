import { wallTime } from '../../common/values/dates.js';
import {
  describeTotals,
  nameCollection,
  type OpenItemKind,
  type OpenItemTotals,
  readItems,
  totalItems,
} from '../../engine/state/open-items.js';
import { readCollection } from '../../storage/ledger/collections.js';
import { readStateVersion } from '../../storage/ledger/state.js';
import type { Route } from '../routes/route.js';
import type { AlertContext, Condition, CreateCheck } from './conditions.js';

/** The last count of each route's kinds. It holds until the state changes or the minute ends, since counting reads every item. */
const counted = new WeakMap<OpenItemKind, { readonly when: string; readonly totals?: OpenItemTotals }>();

/** One alert for each route and kind, while any of its items has been open for too long. */
export const overdueItems: CreateCheck = (context, routes) => ({
  scope: 'open-items',
  async find() {
    const conditions: Condition[] = [];
    for (const route of routes) {
      for (const kind of route.openItems) {
        const totals = await countOverdue(context, route, kind);
        if (totals) conditions.push(describeOverdue(route, totals));
      }
    }
    return conditions;
  },
  explainEnd: () => 'none of them is overdue any more',
});

async function countOverdue(
  { ledger, config, now }: AlertContext,
  { state }: Route,
  kind: OpenItemKind,
): Promise<OpenItemTotals | undefined> {
  if (state === undefined) return undefined;
  const time = wallTime(now(), config.timeZone);
  const when = `${time.slice(0, -3)} ${await readStateVersion(ledger, state)}`;
  if (counted.get(kind)?.when !== when) {
    const items = readItems(kind, await readCollection(ledger, state, nameCollection(kind)));
    counted.set(kind, { when, totals: totalItems(kind, items, time, kind.alertAfterHours) });
  }
  return counted.get(kind)?.totals;
}

function describeOverdue({ name, mapping }: Route, totals: OpenItemTotals): Condition {
  return {
    key: `open-items ${name} ${totals.kind}`,
    kind: 'open-items',
    route: name,
    message: `${describeTotals(totals)}. List them with: crossdock state items ${totals.kind} --mapping ${mapping}`,
    isReworded: true,
  };
}
