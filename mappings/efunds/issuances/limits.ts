import { formatCents } from '#sdk/format';
import type { Review } from '../../shared/review.js';
import type { Issuance } from '../state.js';

export interface PastIssuance extends Issuance {
  readonly canceled: boolean;
}

/** Holds an issuance to the rules that depend on what the case has had before, in this file or any other. */
export function checkLimits(
  issuance: Issuance,
  past: readonly PastIssuance[],
  dailyLimit: bigint,
  review: Review,
): void {
  if (issuance.reason !== '') checkDailyLimit(issuance, past, dailyLimit, review);
  if (isMonthsAllotment(issuance)) checkOneAllotment(issuance, past, review);
}

function checkDailyLimit(
  issuance: Issuance,
  past: readonly PastIssuance[],
  limit: bigint,
  review: Review,
): void {
  const total = past
    .filter(
      ({ reason, authorized, canceled }) => reason !== '' && authorized === issuance.authorized && !canceled,
    )
    .reduce((sum, { cents }) => sum + cents, issuance.cents);
  if (total <= limit) return;
  const message = `it brings what was keyed for the case that day to ${formatCents(total)}, over the limit of ${formatCents(limit)}`;
  review.refuse('daily-limit', 'amount', message);
}

function checkOneAllotment(issuance: Issuance, past: readonly PastIssuance[], review: Review): void {
  const others = past.filter((other) => isMonthsAllotment(other) && other.month === issuance.month);
  const standing = others.filter((other) => !other.canceled);

  if (issuance.type === 'REG' && standing.some((other) => other.type === 'REG')) {
    review.refuse('second-regular', 'benefitMonth', 'the case already has a regular issuance for that month');
  } else if (others.some((other) => other.canceled && other.authorized <= issuance.authorized)) {
    const message = "that month's regular or initial issuance was canceled, so the next must be a supplement";
    review.refuse('supplement-required', 'benefitMonth', message);
  } else if (standing.some((other) => other.type !== issuance.type)) {
    review.warn(
      'initial-and-regular',
      'benefitMonth',
      'the case gets an initial and a regular issuance for one month',
    );
  }
}

/** An initial issuance is the first month's allotment. It may be keyed in several pieces, a day apart. */
function isMonthsAllotment({ type }: Issuance): boolean {
  return type === 'REG' || type === 'INT';
}
