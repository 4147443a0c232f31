/** What each action on a case sends to eFunds. */
import { formatDate } from '#sdk/format';
import { filtered, rejected, used, type At, type Outcome } from '#sdk/mapping';
import type { Corrections } from '../../shared/corrections.js';
import type { Review } from '../../shared/review.js';
import type { CardholderValues } from '../formats/cases.js';
import { CASE_ACTIONS, DAY_PATTERN, HEAD_OF_HOUSEHOLD, type CardIssue } from '../formats/conventions.js';
import {
  cardFields,
  cardForHead,
  endOfMonth,
  mailingFields,
  type Action,
  type AddressContext,
  type CaseRow,
} from './cardholder.js';
import { compareWithSent, GIVE_KEYED_DATE, NO_DETAILS, type Comparison } from './repeats.js';
import { cardholderKey, type EbtAccount, type EfundsState } from './state.js';

export interface CaseContext {
  readonly now: string;
  readonly today: string;
  readonly state: EfundsState;
  readonly corrections: Corrections;
  readonly addresses: AddressContext;
  send(record: CardholderValues): void;
}

/** A row, with what is known of its case. */
export interface CaseEvent {
  readonly action: Action;
  readonly row: CaseRow;
  readonly at: At;
  readonly cardholder: string;
  readonly account: EbtAccount | undefined;
  readonly closed: boolean;
}

export const HANDLERS: Readonly<
  Record<Action, (event: CaseEvent, context: CaseContext, review: Review) => Outcome>
> = {
  open: sendHead,
  address: sendHead,
  card: sendHead,
  name: sendHead,
  'add-representative': sendRepresentative,
  'change-representative': sendRepresentative,
  'deactivate-representative': deactivateRepresentative,
  close: closeCase,
  existing: noteExistingAccount,
};

/** Sends the head of household as they now stand, which sets up the account if there is none. */
function sendHead(event: CaseEvent, context: CaseContext, review: Review): Outcome {
  const { action, row, account, closed } = event;
  if (!account && (closed || action === 'name')) return noAccount(closed);
  const inTreatmentCenter = readTreatmentCenter(event, review);
  review.require('a head of household', { ssn: row.ssn });
  const person = { SSN: row.ssn, ...mailingFields(row, context.addresses, review) };
  const comparison = compareWithSent(event, person, context.state);
  const hasCard = account?.hasCard ?? false;
  const { hasChanged } = comparison;
  const asked = cardForHead(action, row, { hasCard, inTreatmentCenter, closed, hasChanged }, review);
  if (!review.hasErrors) refuseOldData(event, comparison, context, review);
  if (review.hasErrors) return review.rejection;

  const card = hasCard ? orderOnce(asked, comparison, review) : asked;
  send(event, card, comparison, context, {
    ACTION: account ? CASE_ACTIONS.update : CASE_ACTIONS.add,
    ...person,
    ...(row.birthDate !== null && { 'BIRTH-DATE': formatDate(row.birthDate, DAY_PATTERN) }),
    'FOOD-ACCESS': 'Y',
    'TREATMENT-CENTER': inTreatmentCenter ? 'Y' : 'N',
  });
  if (hasCard && card === 'tonight') event.at.remark(CARD_REPLACED);
  warnIfLastKnownClosed(event, review);
  context.state.accounts.set(row.caseId, {
    ...(account ?? newAccount(context)),
    hasCard: hasCard || card === 'tonight',
    closed,
    inTreatmentCenter,
  });
  return used;
}

const CARD_REPLACED = {
  severity: 'note',
  code: 'card-replaced',
  field: 'card',
  message: 'a replacement is made tonight, which voids the card that the client has',
} as const;

/** A resident leaves a center by a change of address, and never by a change of name. */
function readTreatmentCenter({ action, row, account }: CaseEvent, review: Review): boolean {
  const flag = review.flag(row.treatmentCenter, 'treatmentCenter');
  if (flag !== '' || !account?.inTreatmentCenter) return flag === 'Y';
  if (action === 'name') return true;
  review.warn(
    'treatment-center',
    'treatmentCenter',
    'is blank, so the case is taken to have left its center',
  );
  return false;
}

/** A new representative's card is made tonight, and a renamed one's at the end of the month. */
function sendRepresentative(event: CaseEvent, context: CaseContext, review: Review): Outcome {
  const { action, row, cardholder, account, closed } = event;
  if (!account) return noAccount(closed);
  const center = review.flag(row.treatmentCenter, 'treatmentCenter');
  const person = mailingFields(row, context.addresses, review);
  const comparison = compareWithSent(event, person, context.state);
  if (!review.hasErrors) refuseOldData(event, comparison, context, review);
  if (review.hasErrors) return review.rejection;

  const isNew = action === 'add-representative';
  const isActive = account.representatives.includes(cardholder);
  if (isNew && isActive && !comparison.isRepeat) {
    const message =
      'this number is in use, and its card would be voided: deactivate it first, or give another';
    return rejected('representative-active', 'representative', message);
  }
  if (!isNew && !isActive) {
    const message = 'no active representative has this number, and a change would give one access';
    return rejected('representative-inactive', 'representative', message);
  }

  send(event, orderOnce(isNew ? 'tonight' : 'monthEnd', comparison, review), comparison, context, {
    ACTION: isActive ? CASE_ACTIONS.update : CASE_ACTIONS.add,
    ...person,
    'FOOD-ACCESS': 'Y',
    'TREATMENT-CENTER': center,
  });
  if (closed) review.warn('case-closed', 'caseId', 'the case is closed, and this representative has access');
  context.state.accounts.set(row.caseId, {
    ...account,
    representatives: [...new Set([...account.representatives, cardholder])],
    ...(center === 'Y' && { inTreatmentCenter: true }),
  });
  return used;
}

/** Taking access away needs no name or address, so no error in them can delay it. */
function deactivateRepresentative(event: CaseEvent, context: CaseContext, review: Review): Outcome {
  const { row, cardholder, account } = event;
  // A deactivation is never dropped quietly: if the account does exist, someone can still spend from it.
  if (!account) return noAccount(false);
  const comparison = compareWithSent(event, NO_DETAILS, context.state);
  send(event, 'cancel', comparison, context, { ACTION: CASE_ACTIONS.deactivate, 'FOOD-ACCESS': 'N' });

  const others = account.representatives.filter((other) => other !== cardholder);
  if (others.length === account.representatives.length) {
    const remaining = others.length > 0 ? `; still active: ${others.join(', ')}` : '';
    review.warn(
      'representative-inactive',
      'representative',
      `no active representative has this number${remaining}`,
    );
  } else if (comparison.isRepeat) {
    const message =
      'this number was deactivated before and given out again: check that the row is not the old one';
    review.warn('repeats-earlier', 'representative', message);
  }
  context.state.accounts.set(row.caseId, { ...account, representatives: others });
  return used;
}

/** Without a date, a row that would bring back an earlier name, address or representative is taken to be old. */
function refuseOldData(event: CaseEvent, comparison: Comparison, context: CaseContext, review: Review): void {
  const { row, at, cardholder } = event;
  const key = cardholderKey(row.caseId, cardholder);
  if (comparison.isRepeat && comparison.hasChanged) {
    const message = `the same row was sent before, and the cardholder has changed since. ${GIVE_KEYED_DATE}`;
    return review.reject('repeats-earlier', 'keyedDate', message);
  }
  if (!context.corrections.flagIfOvertaken(key, row, at) || row.keyedDate) return;
  // What went just before it, in the same run, may be another of the corrected rows.
  if (context.state.cardholders.get(key)?.sentAt !== context.now)
    review.reject(
      'overtaken',
      'keyedDate',
      `it would undo a newer row of the cardholder. ${GIVE_KEYED_DATE}`,
    );
}

function orderOnce(card: CardIssue, { isRepeat }: Comparison, review: Review): CardIssue {
  if (!isRepeat) return card;
  if (card === 'tonight' || card === 'monthEnd')
    review.warn(
      'card-ordered-before',
      'card',
      `the same row has ordered its card already. ${GIVE_KEYED_DATE}`,
    );
  return 'none';
}

function send(
  { row, cardholder }: CaseEvent,
  card: CardIssue,
  { history }: Comparison,
  context: CaseContext,
  values: CardholderValues,
): void {
  const { state, today, now } = context;
  const key = cardholderKey(row.caseId, cardholder);
  context.send({ 'CASE-ID': row.caseId, CARDHOLDER: cardholder, ...values, ...cardFields(card, today) });
  state.cardholders.set(key, { ...history, sentAt: now });
  if (card === 'monthEnd') state.monthEndCards.set(key, { asked: today, due: endOfMonth(today) });
  if (card === 'cancel') state.monthEndCards.delete(key);
}

function warnIfLastKnownClosed({ row, closed }: CaseEvent, review: Review): void {
  if (closed && row.closed === '')
    review.warn(
      'case-closed',
      'closed',
      'the case was last known as closed; give open, or closed N, if it is not',
    );
}

function closeCase({ row, account }: CaseEvent, { state }: CaseContext, review: Review): Outcome {
  if (account) state.accounts.set(row.caseId, { ...account, closed: true });
  if (account && account.representatives.length > 0) {
    const message = 'closing a case does not deactivate its representatives, and this one still has some';
    review.warn('representative-active', 'caseId', message);
  }
  return filtered('a closure, which leaves the account as it is');
}

/** Records an account that eFunds had before the site began to use Crossdock. It overrides nothing learned since. */
function noteExistingAccount(event: CaseEvent, context: CaseContext, review: Review): Outcome {
  const { row, cardholder, account, closed } = event;
  const hasCard = review.flag(row.card, 'card') !== 'N';
  const center = review.flag(row.treatmentCenter, 'treatmentCenter');
  if (review.hasErrors) return review.rejection;

  const { accounts, cardholders } = context.state;
  const known = account ?? { ...newAccount(context), hasCard, closed };
  const isNews = cardholder !== HEAD_OF_HOUSEHOLD && !cardholders.get(cardholderKey(row.caseId, cardholder));
  accounts.set(row.caseId, {
    ...(center !== '' && { inTreatmentCenter: center === 'Y' }),
    ...known,
    representatives: [...new Set([...known.representatives, ...(isNews ? [cardholder] : [])])],
  });
  return filtered('an account that eFunds already has');
}

function newAccount({ today }: CaseContext): EbtAccount {
  return { since: today, hasCard: false, representatives: [] };
}

function noAccount(needsNone: boolean): Outcome {
  return needsNone
    ? filtered('a closed case that has no account')
    : rejected('no-account', 'caseId', 'the case has no account yet');
}
