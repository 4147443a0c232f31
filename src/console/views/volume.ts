import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { addDays, wallTime } from '../../common/values/dates.js';
import type { Context } from '../context.js';
import type { DayVolume } from '../shapes/overview.js';
import { startOfDay } from './transfers.js';
import { countVolume } from '../../storage/ledger/statistics.js';

const DAYS = 7;
/** A day's count is cached for this long for each file in it, so that a busy day is counted seldom and a quiet one is live. */
const FRESH_MS_PER_FILE = 20;

/** Returns the function that counts a route's recent days, oldest first. */
export function createVolumeCounter(context: Context): (route: string) => Promise<DayVolume[]> {
  const cache = new Map<string, { readonly volume: DayVolume; readonly staleAt: number }[]>();
  return async (route) => {
    const today = wallTime(context.now(), context.site().config.timeZone);
    const counts = [];
    for (let back = DAYS - 1; back >= 0; back--) {
      const day = addDays(today, -back);
      const fresh = cache
        .get(route)
        ?.find(({ volume, staleAt }) => volume.day === day && staleAt > performance.now());
      const volume = fresh?.volume ?? (await countDay(context, route, day));
      counts.push(fresh ?? { volume, staleAt: performance.now() + volume.files * FRESH_MS_PER_FILE });
    }
    cache.set(route, counts);
    return counts.map(({ volume }) => volume);
  };
}

async function countDay({ ledger, site }: Context, route: string, day: string): Promise<DayVolume> {
  const { timeZone } = site().config;
  await yieldToEventLoop();
  return {
    day,
    ...(await countVolume(ledger, route, startOfDay(day, timeZone), startOfDay(addDays(day, 1), timeZone))),
  };
}
