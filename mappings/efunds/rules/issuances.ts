import { column, formatCents } from '#sdk/format';
import { filtered, rejected, used, type Input, type Outcome, type RunContext } from '#sdk/mapping';
import { lookUp, type Review } from '../../shared/review.js';
import {
  readAffidavitDate,
  readIssuance,
  scheduleParts,
  STATUSES,
  type IssuanceRow,
} from './issuance-row.js';
import {
  casePrefix,
  issuanceKey,
  splitIssuanceKey,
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
  readonly dailyLimit: bigint;
  readonly whenIssued: (typeof WHEN_ISSUED)[number];
  send(id: IssuanceId, benefit: Benefit): void;
}

const FACTS = ['type', 'reason', 'month', 'cents', 'authorized'] as const;

const canceled = filtered('canceled');

/**
 * Runs before anything is sent, so that a cancellation stops its issuance wherever the two stand in the files,
 * and even if the rest of the canceling row is invalid.
 */
export function applyCancellations(rows: Input<IssuanceRow>, { state, today }: IssuanceContext): void {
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

export function processIssuance(row: IssuanceRow, context: IssuanceContext, review: Review): Outcome {
  const { state } = context;
  const key = issuanceKey(row);
  const known = state.issuances.get(key);
  const status = review.code(STATUSES, row.status, 'status');
  const issuance = readIssuance(row, review);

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
  if (status !== STATUSES.Issued || context.whenIssued === 'send')
    return issue(row, issuance, context, review);
  if (context.whenIssued === 'reject') {
    const message =
      'FSIS shows it as issued, and Crossdock has not sent it: set whenIssued to send or remember';
    return rejected('issued-elsewhere', 'status', message);
  }
  state.issuances.set(key, issuance);
  return filtered('already issued');
}

function issue(row: IssuanceRow, issuance: Issuance, context: IssuanceContext, review: Review): Outcome {
  const { state } = context;
  const past = Array.from(state.issuances.entries(casePrefix(row.caseId)), ([key, earlier]) => ({
    ...earlier,
    canceled: state.canceled.get(key) !== undefined,
  }));
  checkLimits(issuance, past, context.dailyLimit, review);
  const affidavit = readAffidavitDate(row, issuance, review);
  const benefit = { ...issuance, affidavit, parts: scheduleParts(issuance, row, context.today, review) };
  if (review.hasErrors) return review.rejection;

  const key = issuanceKey(row);
  const hasAccount = state.accounts.get(row.caseId) !== undefined;
  if (hasAccount) context.send(row, benefit);
  else state.waiting.set(key, benefit);
  state.issuances.set(key, issuance);
  return hasAccount ? used : filtered('kept until the case has an account');
}

interface PastIssuance extends Issuance {
  readonly canceled: boolean;
}

/** Checks an issuance against the rules that depend on what the case has had before, in this file or any other. */
function checkLimits(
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
  review.reject('daily-limit', 'amount', message);
}

function checkOneAllotment(issuance: Issuance, past: readonly PastIssuance[], review: Review): void {
  const others = past.filter((other) => isMonthsAllotment(other) && other.month === issuance.month);
  const standing = others.filter((other) => !other.canceled);

  if (issuance.type === 'REG' && standing.some((other) => other.type === 'REG')) {
    review.reject('second-regular', 'benefitMonth', 'the case already has a regular issuance for that month');
  } else if (others.some((other) => other.canceled && other.authorized <= issuance.authorized)) {
    const message = "that month's regular or initial issuance was canceled, so the next must be a supplement";
    review.reject('supplement-required', 'benefitMonth', message);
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

const waitingColumns = {
  caseId: column.identifier(9),
  issuanceId: column.text(),
  type: column.text(),
  benefitMonth: column.text(),
  amount: column.money(),
  authorizedDate: column.date(),
};

/** Sends the waiting benefits whose cases now have an account, and lists the rest. */
export function releaseWaiting(context: IssuanceContext, run: RunContext): void {
  const { waiting, accounts } = context.state;
  const list = run.worklist('waiting-benefits', waitingColumns);
  const total = { released: 0n, waiting: 0n, countWaiting: 0 };

  for (const [key, benefit] of waiting.entries()) {
    const id = splitIssuanceKey(key);
    const { type, month, cents, authorized } = benefit;
    if (accounts.get(id.caseId)) {
      context.send(id, benefit);
      waiting.delete(key);
      total.released += cents;
    } else {
      list({ ...id, type, benefitMonth: month, amount: cents, authorizedDate: authorized });
      total.waiting += cents;
      total.countWaiting += 1;
    }
  }

  run.figure('Released from waiting', formatCents(total.released));
  run.figure('Waiting for an account', formatCents(total.waiting));
  if (total.countWaiting === 0) return;
  const message = `benefits kept until their cases have accounts: ${total.countWaiting}, for ${formatCents(total.waiting)}`;
  run.remark({ severity: 'warning', code: 'waiting-for-account', message });
}
