/** When an intercept may leave the holding account, from the DOR Process in the Claims chapter of the EPICS manual. */
import { addDays, daysBetween, readDate } from '#sdk/format';
import type { At } from '#sdk/mapping';
import { isOlder } from '../../shared/stamps.js';
import { APPEAL, DOR_DAY, type Intercept } from '../formats/intercepts.js';
import type { Hold, KnownIntercept } from './state.js';

const isOneOf = (flags: readonly string[]) => (flag: string) => flags.includes(flag);
export const saysRefund = isOneOf(APPEAL.refund);
export const saysAppeal = isOneOf(APPEAL.open);
const saysWaived = isOneOf(APPEAL.waived);

export function isProtected(flag: string): boolean {
  return saysAppeal(flag) || saysRefund(flag);
}

const WEAKEST_FIRST: readonly string[] = [...APPEAL.waived, '', ...APPEAL.open, ...APPEAL.refund];

/** Where two records of one file disagree, the flag that does more for the debtor stands. */
export function strongerFlag(one: string, other: string): string {
  return WEAKEST_FIRST.indexOf(other) > WEAKEST_FIRST.indexOf(one) ? other : one;
}

export function readHold(intercept: Partial<Intercept>, asOf: string | undefined): Hold {
  return { flag: intercept.APPEAL ?? '', notice: readDate(intercept['NOTICE-DATE'] ?? '', DOR_DAY), asOf };
}

/** DOR's file has no stamps. Only the setting asOf, or else the date of the notice, shows which record is newer. */
export function compareAge(listed: Hold, { hold, on }: KnownIntercept): 'older' | 'newer' | 'unknown' {
  if (isOlder(listed.asOf, hold?.asOf)) return 'older';
  if (isOlder(hold?.asOf ?? on, listed.asOf)) return 'newer';
  if (hold?.notice === undefined || hold.notice === listed.notice) return 'unknown';
  return (listed.notice ?? '') < hold.notice ? 'older' : 'newer';
}

/**
 * A refund stands until a record that is known to be newer lifts it, since the money may have gone back already.
 * An appeal ends when the county removes its flag, so that is believed, with a warning if it could be old news.
 */
export function keepProtection(listed: Hold, earlier: KnownIntercept, at: At): Hold {
  const before = earlier.hold?.flag ?? '';
  if (compareAge(listed, earlier) === 'newer' || saysRefund(listed.flag)) return listed;
  if (saysRefund(before)) {
    const message = 'an earlier record marked it for a refund, and nothing shows that this one is newer';
    at.remark({ severity: 'warning', code: 'refund-flag-removed', field: 'APPEAL', message });
    return { ...listed, flag: before };
  }
  if (saysAppeal(before) && !saysAppeal(listed.flag)) {
    const message = `it was under appeal on ${earlier.on}: check that the appeal has been decided`;
    at.remark({ severity: 'warning', code: 'appeal-flag-removed', field: 'APPEAL', message });
  }
  return listed;
}

export interface Wait {
  readonly reason: string;
  /** The day from which someone has to act if it is still not posted. */
  readonly overdueFrom?: string;
}

/** The notice follows the intercept, so one that is dated well before it has a slip that would release it early. */
const LONGEST_NOTICE_AHEAD = 60;

/** Why an intercept's money may not be posted yet, if it may not. */
export function findWait(
  { flag, notice }: Hold,
  effective: string,
  today: string,
  releaseDays: number,
): Wait | undefined {
  if (saysRefund(flag)) return { reason: 'to be refunded to the debtor' };
  if (saysAppeal(flag)) return { reason: 'under appeal' };
  if (saysWaived(flag)) return undefined;
  if (!notice) return { reason: 'the debtor has not been sent the notice', overdueFrom: today };
  if (daysBetween(notice, effective) > LONGEST_NOTICE_AHEAD)
    return { reason: 'the notice is dated long before the intercept', overdueFrom: today };
  const release = addDays(notice, releaseDays);
  return today < release ? { reason: 'the time to appeal has not run out', overdueFrom: release } : undefined;
}
