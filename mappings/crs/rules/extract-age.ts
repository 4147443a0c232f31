import { readDate } from '#sdk/format';
import type { RunContext } from '#sdk/mapping';
import { dropFutureStamps, NewestStamps } from '../../shared/stamps.js';
import type { Client } from '../formats/clients.js';
import { DAY_PATTERN } from '../formats/conventions.js';

export const STAMP_FIELDS = ['WS-CLI-DATE-STAMP', 'WS-CLI-TIME-STAMP'] as const;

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
  let newest = '';
  return {
    see(client) {
      if (!run.keepsState) return;
      const day = client['WS-CLI-DATE-STAMP'];
      const stamp = day + client['WS-CLI-TIME-STAMP'];
      if (stamp > newest && readDate(day, DAY_PATTERN) && dropFuture(stamp)) newest = stamp;
    },
    finish() {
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
