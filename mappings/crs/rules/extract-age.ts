import { column, readDate, UsageError } from '#sdk/format';
import { editEntries, type RunContext } from '#sdk/mapping';
import { dropFutureStamps, NewestStamps } from '../../shared/stamps.js';
import type { Client } from '../formats/clients.js';
import { DAY_PATTERN } from '../formats/conventions.js';

export const STAMP_FIELDS = ['WS-CLI-DATE-STAMP', 'WS-CLI-TIME-STAMP'] as const;

/** Forgetting a list's stamp lets an older extract go. */
export const extractStampEditor = editEntries({
  entriesName: 'stamps',
  entryName: 'stamp',
  collection: 'stamps',
  columns: { newest: column.text({ required: true }) },
  toRow: (newest: string) => ({ newest }),
  fromRow({ newest }) {
    if (/^\d{8,16}$/.test(newest) && readDate(newest.slice(0, 8), DAY_PATTERN)) return newest;
    throw new UsageError('newest: expected a day as yyyyMMdd, and then the digits of the time');
  },
});

/**
 * Holds a list that is made from an older extract than the last one, since it would name again the people who have
 * paid or been withdrawn. A list replaces the last as a whole, so the extract's newest stamp speaks for all of it.
 * Call `see` for each client, and then `finish`.
 */
export function checkExtractAge(
  run: RunContext,
  list: string,
): { see(client: Client): void; finish(): void } {
  const dropFuture = dropFutureStamps(run.now);
  let newestDay = '';
  let newestTime = '';
  return {
    see({ 'WS-CLI-DATE-STAMP': day, 'WS-CLI-TIME-STAMP': time }) {
      const isNewer = day === newestDay ? time > newestTime : day > newestDay;
      if (!isNewer || !dropFuture(day) || !readDate(day, DAY_PATTERN)) return;
      newestDay = day;
      newestTime = time;
    },
    finish() {
      const newest = newestDay + newestTime;
      const stamps = new NewestStamps(run.state, 'stamps');
      if (stamps.isStale(list, newest)) {
        const message =
          'the extract is older than that of the last list, so it could undo payments and withdrawals';
        run.remark({ severity: 'error', code: 'stale-extract', field: 'WS-CLI-DATE-STAMP', message });
      }
      stamps.see(list, newest);
    },
  };
}
