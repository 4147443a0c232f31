/** Benefits that are kept until their cases have accounts. */
import { column, formatCents } from '#sdk/format';
import type { RunContext } from '#sdk/mapping';
import { canonicalKey, type IssuanceContext } from './issuance-claim.js';
import { isOver365Days } from './issuance-limits.js';
import { EXPIRED_BENEFITS, REJECTED_ISSUANCES, UNREADABLE } from './open-items.js';
import { casePrefix, splitIssuanceKey, type IssuanceId } from './state.js';

/** FSIS rejects a benefit that is over 365 days old, so one that has waited that long is never sent. */
export function expireOldBenefits(context: IssuanceContext, run: RunContext): void {
  const expired = { count: 0, cents: 0n };
  for (const [key, benefit] of context.state.waiting.entries()) {
    if (!isOver365Days(benefit, context.today)) continue;
    expire(key, context);
    expired.count += 1;
    expired.cents += benefit.cents;
  }
  if (expired.count === 0) return;
  const message = `benefits that waited over 365 days for an account, and will not be sent: ${expired.count}, for ${formatCents(expired.cents)}`;
  run.remark({ severity: 'warning', code: 'over-365-days', message });
}

export function expire(key: string, { state, openItems }: IssuanceContext): void {
  const kept = state.waiting.get(key);
  if (kept) openItems.open(EXPIRED_BENEFITS, key, { amount: kept.cents });
  state.waiting.delete(key);
  state.dropped.set(key, 'expired');
}

const waitingColumns = {
  caseId: column.identifier(9),
  issuanceId: column.text(),
  type: column.text(),
  benefitMonth: column.text(),
  amount: column.money(),
  authorizedDate: column.date(),
  waitsFor: column.text(),
};

/** Sends the waiting benefits whose cases now have an account, and lists the rest. */
export function releaseWaiting(context: IssuanceContext, run: RunContext): void {
  const { waiting } = context.state;
  const list = run.worklist('waiting-benefits', waitingColumns);
  const total = { released: 0n, waiting: 0n, countWaiting: 0 };

  for (const [key, benefit] of waiting.entries()) {
    const id = splitIssuanceKey(key);
    const { type, month, cents, authorized } = benefit;
    const waitsFor = findObstacle(id, context);
    if (waitsFor) {
      list({ ...id, type, benefitMonth: month, amount: cents, authorizedDate: authorized, waitsFor });
      total.waiting += cents;
      total.countWaiting += 1;
    } else {
      context.send(key, benefit);
      waiting.delete(key);
      total.released += cents;
    }
  }

  run.figure('Released from waiting', formatCents(total.released));
  run.figure('Waiting for an account', formatCents(total.waiting));
  if (total.countWaiting === 0) return;
  const message = `benefits kept until their cases have accounts: ${total.countWaiting}, for ${formatCents(total.waiting)}`;
  run.remark({ severity: 'warning', code: 'waiting-for-account', message });
}

function findObstacle(id: IssuanceId, { state, openItems }: IssuanceContext): string | undefined {
  if (!state.accounts.get(id.caseId)) return 'an account';
  // A rejected row that names the benefit, or whose id cannot be read, may be its cancellation.
  const [withoutId] = openItems.list(REJECTED_ISSUANCES, casePrefix(id.caseId) + UNREADABLE);
  return withoutId || openItems.get(REJECTED_ISSUANCES, canonicalKey(id)) ? 'a rejected row' : undefined;
}
