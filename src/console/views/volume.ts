import { setImmediate as breathe } from 'node:timers/promises';
import { sql } from 'kysely';
import { addDays, wallTime } from '../../common/values/dates.js';
import type { Context } from '../context.js';
import type { DayVolume } from '../shapes/overview.js';
import { startOfDay } from './transfers.js';

const DAYS = 7;
/** A count is kept for this long for each file in it, so that a busy day is counted seldom and a quiet one is live. */
const FRESH_MS_PER_FILE = 20;

/** Gives the function that counts a route's recent days, oldest first. */
export function createVolumes(context: Context): (route: string) => Promise<DayVolume[]> {
  const kept = new Map<string, { readonly volume: DayVolume; readonly staleAt: number }[]>();
  return async (route) => {
    const today = wallTime(context.now(), context.site().config.timeZone);
    const counts = [];
    for (let back = DAYS - 1; back >= 0; back--) {
      const day = addDays(today, -back);
      const fresh = kept
        .get(route)
        ?.find(({ volume, staleAt }) => volume.day === day && staleAt > performance.now());
      const volume = fresh?.volume ?? (await countDay(context, route, day));
      counts.push(fresh ?? { volume, staleAt: performance.now() + volume.files * FRESH_MS_PER_FILE });
    }
    kept.set(route, counts);
    return counts.map(({ volume }) => volume);
  };
}

async function countDay({ ledger, site }: Context, route: string, day: string): Promise<DayVolume> {
  const { timeZone } = site().config;
  await breathe();
  const { files, records, sent } = await ledger
    .selectFrom('transfers')
    .select(({ fn }) => [
      fn.countAll().as('files'),
      fn.coalesce(fn.sum('read'), sql.lit(0)).as('records'),
      fn.count('deliveredAt').as('sent'),
    ])
    .where('route', '=', route)
    .where('receivedAt', '>=', startOfDay(day, timeZone).toISOString())
    .where('receivedAt', '<', startOfDay(addDays(day, 1), timeZone).toISOString())
    .executeTakeFirstOrThrow();
  return { day, files: Number(files), records: Number(records), sent: Number(sent) };
}
