import { filtered, rejected, used, type At, type Input, type Outcome, type RunContext } from '#sdk/mapping';
import { Review } from '../../shared/review.js';
import { itemKey, listItemKeys, readClaim, type IssuanceContext } from './issuance-claim.js';
import { planIssuances, type Verdict } from './issuance-plan.js';
import { findStatus, isIssuanceId, STATUSES, type IssuanceRow } from './issuance-row.js';
import { ISSUED_ELSEWHERE, REJECTED_ISSUANCES } from './open-items.js';
import { findFate, findIssuanceKey, type Benefit, type Issuance } from './state.js';

/** A case's new issuances wait for any row of it that is rejected, because a payment cannot be taken back. */
export function processIssuances(rows: Input<IssuanceRow>, context: IssuanceContext, run: RunContext): void {
  const plan = planIssuances(rows, context, run);
  rows.each((row, at) => processIssuance(row, plan.findVerdict(row), context, at), {
    person: ({ caseId }) => caseId && `issuances/${caseId}`,
    protect(row, at, why) {
      if (why === 'invalid') return undefined;
      const valid = row as IssuanceRow;
      const claim = readClaim(valid, plan.findVerdict(valid), context, new Review(at));
      return claim.is === 'answered' ? claim.outcome : undefined;
    },
    onRejected: (row) => keepVisible(row, context),
  });
}

function processIssuance(row: IssuanceRow, verdict: Verdict, context: IssuanceContext, at: At): Outcome {
  const outcome = decide(row, verdict, context, at);
  if (outcome.is !== 'rejected' && !verdict.isContested) closeItems(row, context);
  return outcome;
}

function decide(row: IssuanceRow, verdict: Verdict, context: IssuanceContext, at: At): Outcome {
  const review = new Review(at);
  const claim = readClaim(row, verdict, context, review);
  if (claim.is === 'unreadable') return review.rejection;
  if (claim.is === 'answered') return claim.outcome;

  const { key, issue } = verdict;
  if (issue?.severity === 'error') return { is: 'rejected', remarks: [issue] };
  if (issue) at.remark(issue);
  return claim.is === 'payable'
    ? pay(row, key, claim.issuance, context)
    : fileAsPaid(key, claim.issuance, context);
}

function pay(row: IssuanceRow, key: string, benefit: Benefit, context: IssuanceContext): Outcome {
  const { state } = context;
  const { type, reason, month, cents, authorized } = benefit;
  const hasAccount = state.accounts.get(row.caseId) !== undefined;
  if (hasAccount) context.send(key, benefit);
  else state.waiting.set(key, { ...benefit, keptSince: context.today });
  state.issuances.set(key, { type, reason, month, cents, authorized });
  return hasAccount ? used : filtered('kept until the case has an account');
}

function fileAsPaid(key: string, issuance: Issuance, { state, whenIssued }: IssuanceContext): Outcome {
  if (whenIssued === 'reject') {
    const message =
      'FSIS shows it as issued, and Crossdock has not sent it: set whenIssued to send or remember';
    return rejected('issued-elsewhere', 'status', message);
  }
  state.issuances.set(key, issuance);
  return filtered('already issued');
}

function keepVisible(row: Partial<IssuanceRow>, context: IssuanceContext): void {
  const { state, openItems, whenIssued } = context;
  const { caseId, issuanceId = '' } = row;
  const status = findStatus(row);
  if (caseId && isIssuanceId(issuanceId)) {
    const fate = findFate(state, findIssuanceKey(state, { caseId, issuanceId }));
    // A late cancellation has an item of its own, and nothing is owed on what was canceled in time.
    if (fate === 'canceled' || status === STATUSES.Canceled) return;
  }
  const key = itemKey(row);
  const isOursToPay =
    status !== STATUSES.Issued || whenIssued === 'send' || openItems.get(REJECTED_ISSUANCES, key);
  openItems.open(isOursToPay ? REJECTED_ISSUANCES : ISSUED_ELSEWHERE, key, {
    amount: row.amount ?? undefined,
  });
}

function closeItems(row: IssuanceRow, { openItems }: IssuanceContext): void {
  for (const key of listItemKeys(row)) {
    openItems.close(REJECTED_ISSUANCES, key);
    openItems.close(ISSUED_ELSEWHERE, key);
  }
}
