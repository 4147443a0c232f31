import { sql } from 'kysely';
import type { Ledger, Transfer } from '../database/tables.js';
import { listTransfers } from './transfers.js';

/** Counts and latest times over the transfers, for alerts, the console and its metrics. */

export const OPEN_STATUSES = ['held', 'retrying', 'received'] as const;

/**
 * A held file can be delivered after later ones, and a file can join a set that began earlier. So the latest such
 * event is looked for in this many of a route's last transfers, and not only in the very last.
 */
const RECENT_TRANSFERS = 20;

/** How many transfers have not ended, for each route and status that has any. */
export function countOpen(ledger: Ledger): Promise<{ route: string; status: string; count: number }[]> {
  return ledger
    .selectFrom('transfers')
    .select(({ fn }) => ['route', 'status', fn.countAll<number>().as('count')])
    .where('status', 'in', OPEN_STATUSES)
    .groupBy(['status', 'route'])
    .execute();
}

/** Counts the transfers that a route received from `since` up to, but not including, `until`. */
export function countVolume(
  ledger: Ledger,
  route: string,
  since: Date,
  until: Date,
): Promise<{ files: number; records: number; sent: number }> {
  return ledger
    .selectFrom('transfers')
    .select(({ fn }) => [
      fn.countAll<number>().as('files'),
      fn.coalesce(fn.sum<number>('read'), sql.lit(0)).as('records'),
      fn.count<number>('deliveredAt').as('sent'),
    ])
    .where('route', '=', route)
    .where('receivedAt', '>=', since.toISOString())
    .where('receivedAt', '<', until.toISOString())
    .executeTakeFirstOrThrow();
}

export async function findLastDeliveryTime(ledger: Ledger, route: string): Promise<string | undefined> {
  const recent: Transfer[] = [];
  for (const status of ['delivered', 'collected'] as const)
    recent.push(
      ...(await listTransfers(ledger, { routes: [route], statuses: [status], limit: RECENT_TRANSFERS })),
    );
  return recent
    .flatMap(({ deliveredAt }) => deliveredAt ?? [])
    .sort()
    .at(-1);
}

/** When a route last received a file that was no duplicate and has not been recalled. Transfers whose file is named `except` do not count. */
export async function findLastArrivalTime(
  ledger: Ledger,
  route: string,
  { except, wholeSetsOnly }: { readonly except: string; readonly wholeSetsOnly: boolean },
): Promise<string | undefined> {
  const recent = ledger
    .selectFrom('transfers')
    .select(['id', 'receivedAt'])
    .where('route', '=', route)
    .where('status', 'not in', ['duplicate', 'recalled'])
    .where('file', '!=', except)
    .$if(wholeSetsOnly, (query) => query.where('step', 'is distinct from', 'gather'))
    .orderBy('receivedAt', 'desc')
    .limit(RECENT_TRANSFERS);
  const { at } = await ledger
    .selectFrom(recent.as('recent'))
    .leftJoin('files', (join) => join.onRef('transferId', '=', 'recent.id').on('arrivedAt', 'is not', null))
    .select(({ fn }) => fn.max<string | null>(fn.coalesce('files.createdAt', 'recent.receivedAt')).as('at'))
    .executeTakeFirstOrThrow();
  return at ?? undefined;
}
