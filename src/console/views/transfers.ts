import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { addDays, wallTime } from '../../common/values/dates.js';
import { toInstant } from '../../common/values/clock.js';
import type { Ledger } from '../../storage/database/tables.js';
import { listTransfers, type TransferFilter as LedgerFilter } from '../../storage/ledger/transfers.js';
import { csvText } from '../../table/csv/write.js';
import type { Context } from '../context.js';
import type { TransferFilter } from '../shapes/transfers.js';
import { routesOfPartner } from './partners.js';
import { countVolume } from '../../storage/ledger/statistics.js';
import type { DayVolume } from '../shapes/overview.js';

type Filter = Omit<LedgerFilter, 'limit'>;

const VOLUME_DAYS = 7;
/** A day's count is cached for this long for each file in it, so that a busy day is counted seldom and a quiet one is live. */
const FRESH_MS_PER_FILE = 20;
const CSV_PAGE = 1000;
const CSV_COLUMNS = [
  'id',
  'route',
  'file',
  'status',
  'reason',
  'receivedAt',
  'deliveredAt',
  'read',
  'used',
  'filtered',
  'rejected',
  'written',
] as const;
/** Without a byte order mark, Excel reads the file as Windows-1252. */
const BYTE_ORDER_MARK = '\ufeff';

function startOfDay(day: string, timeZone: string): Date {
  return toInstant(`${day}T00:00:00`, timeZone);
}

export function toLedgerFilter(
  context: Context,
  { route, partner, status, from, to, name }: TransferFilter,
): Filter {
  const { timeZone } = context.site().config;
  const ofPartner = partner ? routesOfPartner(context, partner) : undefined;
  return {
    routes: route ? [route].filter(() => ofPartner?.includes(route) ?? true) : ofPartner,
    statuses: status && [status],
    since: from === undefined ? undefined : startOfDay(from, timeZone),
    until: to === undefined ? undefined : startOfDay(addDays(to, 1), timeZone),
    name,
  };
}

export async function* transfersAsCsv(ledger: Ledger, filter: Filter): AsyncGenerator<string> {
  const cell = (value: string | number | null): string => csvText(String(value ?? ''));
  yield `${BYTE_ORDER_MARK}${CSV_COLUMNS.join(',')}\r\n`;
  let after: number | undefined;
  do {
    const page = await listTransfers(ledger, { ...filter, after, limit: CSV_PAGE });
    yield page.map((row) => `${CSV_COLUMNS.map((column) => cell(row[column])).join(',')}\r\n`).join('');
    after = page[CSV_PAGE - 1]?.id;
    await yieldToEventLoop();
  } while (after !== undefined);
}

/** Returns the function that counts a route's recent days, oldest first. */
export function createVolumeCounter(context: Context): (route: string) => Promise<DayVolume[]> {
  const cache = new Map<string, { readonly volume: DayVolume; readonly staleAt: number }[]>();
  return async (route) => {
    const today = wallTime(context.now(), context.site().config.timeZone);
    const counts = [];
    for (let back = VOLUME_DAYS - 1; back >= 0; back--) {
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
