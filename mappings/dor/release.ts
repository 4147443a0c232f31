import { addDays, readDate } from '#sdk/format';
import { APPEAL, DOR_DAY, type Intercept } from './intercepts.js';

export const TO_BE_REFUNDED = 'to be refunded to the debtor';

/** Why an intercept's money may not be posted yet, if it may not. Until then it is in a holding account. */
export function whyHeld(intercept: Intercept, today: string, releaseDays: number): string | undefined {
  const says = (flags: readonly string[]): boolean => flags.includes(intercept.APPEAL);
  if (says(APPEAL.refund)) return TO_BE_REFUNDED;
  if (says(APPEAL.open)) return 'under appeal';
  if (says(APPEAL.waived)) return undefined;
  const notice = readDate(intercept['NOTICE-DATE'], DOR_DAY);
  if (!notice) return 'the debtor has not been sent the notice';
  return today < addDays(notice, releaseDays) ? 'the time to appeal has not run out' : undefined;
}
