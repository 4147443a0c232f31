import { wallTime } from '../../common/values/dates.js';
import {
  describeTotals,
  nameCollection,
  type OpenItemKind,
  type OpenItemTotals,
  readItems,
  totalItems,
} from '../../engine/state/open-items.js';
import type { AlertRow } from '../../storage/database/alert-tables.js';
import { readCollection } from '../../storage/ledger/collections.js';
import { readStateVersion } from '../../storage/ledger/state.js';
import type { Route } from '../routes/route.js';
import type { AlertContext, Condition, CreateCheck } from './conditions.js';

interface Overdue {
  readonly totals: OpenItemTotals;
  /** Some of the items have become overdue since their alert was dismissed. */
  readonly hasNew: boolean;
}

/** The last count of each route's kinds. It holds until the state changes or the minute ends, since counting reads every item. */
const counted = new WeakMap<OpenItemKind, { readonly when: string; readonly overdue?: Overdue }>();

/**
 * One alert for each route and kind, while any of its items has been open for too long. A dismissal covers only the
 * items that were overdue at the time.
 */
export const overdueItems: CreateCheck = (context, routes) => ({
  scope: 'open-items',
  async find(active) {
    const conditions: Condition[] = [];
    for (const route of routes) {
      for (const kind of route.openItems) {
        const firstKey = `open-items ${route.name} ${kind.name}`;
        const alert = active.find(({ standingKey }) => standingKey?.split(' after ')[0] === firstKey);
        const overdue = await countOverdue(context, route, kind, alert);
        if (!overdue) continue;
        const key = overdue.hasNew ? `${firstKey} after ${alert?.id}` : (alert?.standingKey ?? firstKey);
        conditions.push(describeOverdue(key, route, overdue.totals));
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
  alert: AlertRow | undefined,
): Promise<Overdue | undefined> {
  if (state === undefined) return undefined;
  const time = wallTime(now(), config.timeZone);
  const dismissedAt = alert?.clearedAt ? wallTime(new Date(alert.clearedAt), config.timeZone) : undefined;
  const when = `${time.slice(0, -3)} ${await readStateVersion(ledger, state)} ${dismissedAt}`;
  if (counted.get(kind)?.when !== when) {
    const items = [...readItems(kind, await readCollection(ledger, state, nameCollection(kind)))];
    const totalAt = (at: string) => totalItems(kind, items, at, kind.alertAfterHours);
    const totals = totalAt(time);
    const covered = dismissedAt === undefined ? Infinity : (totalAt(dismissedAt)?.count ?? 0);
    counted.set(kind, { when, overdue: totals && { totals, hasNew: totals.count > covered } });
  }
  return counted.get(kind)?.overdue;
}

function describeOverdue(key: string, { name, mapping }: Route, totals: OpenItemTotals): Condition {
  return {
    key,
    kind: 'open-items',
    route: name,
    message: `${describeTotals(totals)}. List them with: crossdock state items ${totals.kind} --mapping ${mapping}`,
    isReworded: true,
  };
}
