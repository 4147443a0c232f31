import { filtered, rejected, used, type Input, type Outcome } from '#sdk/mapping';
import { lookUp, type Review } from '../../shared/review.js';
import {
  type Benefit,
  casePrefix,
  type EfundsState,
  type Issuance,
  type IssuanceId,
  issuanceKey,
} from '../state.js';
import { partsOf } from './availability.js';
import { affidavitOf, issuanceOf, type IssuanceRow, STATUSES } from './issuance-row.js';
import { checkLimits } from './limits.js';

/** Status 1 may mean "paid before Crossdock came" or "taken by tonight's update", and only the site knows which. */
export const WHEN_ISSUED = ['reject', 'remember', 'send'] as const;

export interface IssuanceDesk {
  readonly today: string;
  readonly state: EfundsState;
  readonly dailyLimit: bigint;
  readonly whenIssued: (typeof WHEN_ISSUED)[number];
  send(id: IssuanceId, benefit: Benefit): void;
}

const FACTS = ['type', 'reason', 'month', 'cents', 'authorized'] as const;

const canceled = filtered('canceled');

/**
 * Runs before anything is sent, so that a cancellation stops its issuance wherever the two stand in the files,
 * and even if the rest of the canceling row is faulty.
 */
export function applyCancellations(rows: Input<IssuanceRow>, { state, today }: IssuanceDesk): void {
  for (const row of rows.scan({ unchecked: true })) {
    const status = lookUp(STATUSES, row.status);
    if (!status || STATUSES[status] !== STATUSES.Canceled || !row.caseId || !row.issuanceId) continue;
    const key = issuanceKey(row);
    if (state.canceled.get(key)) continue;
    const hasGone = state.issuances.get(key) && !state.waiting.get(key);
    if (hasGone) continue;
    state.canceled.set(key, today);
    state.waiting.delete(key);
  }
}

export function settleIssuance(row: IssuanceRow, desk: IssuanceDesk, review: Review): Outcome {
  const { state } = desk;
  const key = issuanceKey(row);
  const known = state.issuances.get(key);
  const status = review.code(STATUSES, row.status, 'status');
  const issuance = issuanceOf(row, review);

  if (state.canceled.get(key)) {
    if (issuance && !known) state.issuances.set(key, issuance);
    return canceled;
  }
  if (status === STATUSES.Canceled) {
    return rejected(
      'canceled-too-late',
      'status',
      'it has already gone to eFunds, so it cannot be canceled here',
    );
  }
  if (!issuance) return review.rejection;
  if (known) {
    if (FACTS.every((fact) => known[fact] === issuance[fact])) return filtered('received before');
    return rejected(
      'issuance-changed',
      'issuanceId',
      'it was received before with other values, and an issuance cannot be corrected',
    );
  }
  if (status !== STATUSES.Issued || desk.whenIssued === 'send') return issue(row, issuance, desk, review);
  if (desk.whenIssued === 'reject') {
    const message =
      'FSIS shows it as issued, and Crossdock has not sent it: set whenIssued to send or remember';
    return rejected('issued-elsewhere', 'status', message);
  }
  state.issuances.set(key, issuance);
  return filtered('already issued');
}

function issue(row: IssuanceRow, issuance: Issuance, desk: IssuanceDesk, review: Review): Outcome {
  const { state } = desk;
  const past = Array.from(state.issuances.entries(casePrefix(row.caseId)), ([key, earlier]) => ({
    ...earlier,
    canceled: state.canceled.get(key) !== undefined,
  }));
  checkLimits(issuance, past, desk.dailyLimit, review);
  const affidavit = affidavitOf(row, issuance, review);
  const benefit = { ...issuance, affidavit, parts: partsOf(issuance, row, desk.today, review) };
  if (review.refused) return review.rejection;

  const key = issuanceKey(row);
  const hasAccount = state.accounts.get(row.caseId) !== undefined;
  if (hasAccount) desk.send(row, benefit);
  else state.waiting.set(key, benefit);
  state.issuances.set(key, issuance);
  return hasAccount ? used : filtered('kept until the case has an account');
}
