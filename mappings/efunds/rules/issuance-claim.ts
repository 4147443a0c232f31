/** What one row of issuances asks for, given what is known of its own id. */
import { filtered, rejected, type Outcome, type RunContext } from '#sdk/mapping';
import { canonicalId } from '../../shared/identity.js';
import type { Review } from '../../shared/review.js';
import { haveSameFacts } from './issuance-limits.js';
import { isIssuanceId, readBenefit, readIssuance, STATUSES, type IssuanceRow } from './issuance-row.js';
import { LATE_CANCELLATIONS, REJECTED_ISSUANCES, UNREADABLE } from './open-items.js';
import {
  digest,
  findFate,
  issuanceKey,
  type Benefit,
  type EfundsState,
  type Issuance,
  type IssuanceId,
} from './state.js';

/** Status 1 may mean "paid before Crossdock came" or "taken by tonight's update", and only the site knows which. */
export const WHEN_ISSUED = ['reject', 'remember', 'send'] as const;

export interface IssuanceContext {
  readonly today: string;
  readonly state: EfundsState;
  readonly openItems: RunContext['openItems'];
  readonly dailyLimit: bigint;
  readonly whenIssued: (typeof WHEN_ISSUED)[number];
  send(key: string, benefit: Benefit): void;
}

/** What all the rows that have one id in a file say together. */
export interface Mention {
  /** The issuance's key in the state. */
  readonly key: string;
  /** One of the rows has status 0. */
  readonly isAuthorized: boolean;
}

export type Claim =
  | { readonly is: 'unreadable' }
  | { readonly is: 'answered'; readonly outcome: Outcome }
  | { readonly is: 'paid-elsewhere'; readonly issuance: Issuance }
  | { readonly is: 'payable'; readonly issuance: Benefit };

export function readClaim(
  row: IssuanceRow,
  mention: Mention,
  context: IssuanceContext,
  review: Review,
): Claim {
  const { state } = context;
  const { key } = mention;
  const fate = findFate(state, key);
  const status = review.code(STATUSES, row.status, 'status');

  if (fate === 'canceled') return answer(filtered('canceled'));
  if (fate === 'dismissed') return answer(filtered('dismissed by staff'));
  if (fate === 'expired' || (fate && status === STATUSES.Rejected)) {
    review.warn('over-365-days', 'status', 'the benefit is over 365 days old, so nothing is sent for it');
    return answer(filtered('over 365 days old'));
  }
  if (fate && status === STATUSES.Canceled) return answer(refuseLateCancellation(key, context));

  const issuance = readIssuance(row, review);
  if (!issuance) return { is: 'unreadable' };
  const known = state.issuances.get(key);
  if (known) return answer(haveSameFacts(known, issuance) ? filtered('received before') : ISSUANCE_CHANGED);

  if (status === STATUSES.Issued && !mention.isAuthorized && context.whenIssued !== 'send')
    return wasRejected(row, context) ? answer(ISSUED_NOT_SENT) : { is: 'paid-elsewhere', issuance };

  const benefit = readBenefit(row, issuance, state.accounts.get(row.caseId), context.today, review);
  return review.hasErrors ? { is: 'unreadable' } : { is: 'payable', issuance: benefit };
}

function answer(outcome: Outcome): Claim {
  return { is: 'answered', outcome };
}

const ISSUANCE_CHANGED = rejected(
  'issuance-changed',
  'issuanceId',
  'it was received before with other values, and an issuance cannot be corrected',
);

const ISSUED_NOT_SENT = rejected(
  'issued-not-sent',
  'status',
  'FSIS shows it as issued, but it was rejected here and never sent. Drop it with status 0 to send it, or dismiss ' +
    'its open item if it was paid in another way',
);

function refuseLateCancellation(key: string, { openItems }: IssuanceContext): Outcome {
  return openItems.get(LATE_CANCELLATIONS, key)
    ? rejected('canceled-too-late', 'status', 'it has already gone to eFunds, so it cannot be canceled here')
    : filtered('a late cancellation that staff have settled');
}

function wasRejected(row: IssuanceRow, { openItems }: IssuanceContext): boolean {
  return listItemKeys(row).some((key) => openItems.get(REJECTED_ISSUANCES, key));
}

/** The same for every spelling of the id. */
export function canonicalKey({ caseId, issuanceId }: IssuanceId): string {
  return issuanceKey({ caseId, issuanceId: canonicalId(issuanceId) });
}

/** The key of a rejected row's open item. A row without a readable id is known by some of its other values. */
export function itemKey(row: Partial<IssuanceRow>): string {
  const { caseId, issuanceId = '', ssn, amount, benefitMonth = '' } = row;
  if (caseId && isIssuanceId(issuanceId)) return canonicalKey({ caseId, issuanceId });
  return `${caseId || UNREADABLE}/${UNREADABLE}${digest(ssn, amount, canonicalId(benefitMonth)).slice(0, 4)}`;
}

/** The keys that a row may have had before it was corrected. */
export function listItemKeys(row: Partial<IssuanceRow>): string[] {
  return [row, { ...row, caseId: '' }, { ...row, issuanceId: '' }].map(itemKey);
}
