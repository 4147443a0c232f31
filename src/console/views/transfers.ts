import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { addDays } from '../../common/values/dates.js';
import { toInstant } from '../../common/values/clock.js';
import type { Ledger } from '../../storage/database/tables.js';
import { listTransfers, type TransferFilter as LedgerFilter } from '../../storage/ledger/transfers.js';
import { csvText } from '../../table/csv/write.js';
import type { Context } from '../context.js';
import type { TransferFilter } from '../shapes/transfers.js';
import { routesOfPartner } from './partners.js';

type Filter = Omit<LedgerFilter, 'limit'>;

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

export function startOfDay(day: string, timeZone: string): Date {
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
