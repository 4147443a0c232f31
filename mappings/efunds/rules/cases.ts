import { formatDate } from '#sdk/format';
import { filtered, rejected, used, type Collection, type Outcome } from '#sdk/mapping';
import type { Review } from '../../shared/review.js';
import type { CardholderValues } from '../formats/cases.js';
import { CASE_ACTIONS, DAY_FORM, HEAD_OF_HOUSEHOLD } from '../formats/conventions.js';
import {
  cardFields,
  cardForHead,
  mailingFields,
  type Action,
  type AddressDesk,
  type CaseRow,
} from './cardholder.js';
import type { Account } from './state.js';

export interface CaseDesk {
  readonly today: string;
  readonly accounts: Collection<Account>;
  readonly addresses: AddressDesk;
  send(record: CardholderValues): void;
}

/** A row, with what is known of its case. */
interface CaseEvent {
  readonly action: Action;
  readonly row: CaseRow;
  readonly account: Account | undefined;
  readonly closed: boolean;
}

const HANDLERS: Readonly<Record<Action, (event: CaseEvent, desk: CaseDesk, review: Review) => Outcome>> = {
  open: sendHead,
  address: sendHead,
  card: sendHead,
  name: sendHead,
  'add-representative': sendRepresentative,
  'change-representative': sendRepresentative,
  'deactivate-representative': sendRepresentative,
  close: closeCase,
  existing: noteExistingAccount,
};

const FIRST_REPRESENTATIVE = '02';

export function settleCase(row: CaseRow, desk: CaseDesk, review: Review): Outcome {
  const action = review.choice(HANDLERS, row.action, 'action');
  const closed = review.flag(row.closed, 'closed') === 'Y';
  if (action === undefined || review.refused) return review.rejection;
  return HANDLERS[action]({ action, row, account: desk.accounts.get(row.caseId), closed }, desk, review);
}

/** Sends the head of household as they now stand, which sets up the account if there is none. */
function sendHead({ action, row, account, closed }: CaseEvent, desk: CaseDesk, review: Review): Outcome {
  if (!account && (closed || action === 'name')) return noAccount(closed);
  const inTreatmentCenter = review.flag(row.treatmentCenter, 'treatmentCenter') === 'Y';
  const hasCard = account?.hasCard ?? false;
  const card = cardForHead(action, row, { hasCard, inTreatmentCenter, closed }, review);
  review.require('a head of household', { ssn: row.ssn });
  const mailing = mailingFields(row, desk.addresses, review);
  if (review.refused) return review.rejection;

  desk.send({
    ACTION: account ? CASE_ACTIONS.update : CASE_ACTIONS.add,
    'CASE-ID': row.caseId,
    CARDHOLDER: HEAD_OF_HOUSEHOLD,
    SSN: row.ssn,
    ...(row.birthDate !== null && { 'BIRTH-DATE': formatDate(row.birthDate, DAY_FORM) }),
    ...mailing,
    ...cardFields(card, desk.today),
    'FOOD-ACCESS': 'Y',
    'TREATMENT-CENTER': inTreatmentCenter ? 'Y' : 'N',
  });
  desk.accounts.set(row.caseId, { ...(account ?? newAccount(desk)), hasCard: hasCard || card === 'tonight' });
  return used;
}

/** A new representative's card is made tonight, and a renamed one's at the end of the month. */
function sendRepresentative(
  { action, row, account, closed }: CaseEvent,
  desk: CaseDesk,
  review: Review,
): Outcome {
  const isLeaving = action === 'deactivate-representative';
  // A deactivation is never dropped quietly: if the account does exist, someone can still spend from it.
  if (!account) return noAccount(closed && !isLeaving);
  const number = row.representative || FIRST_REPRESENTATIVE;
  if (number < FIRST_REPRESENTATIVE) review.refuse('range', 'representative', 'expected 02 to 99');
  const isNew = action === 'add-representative';
  // Taking access away needs no name or address, so no fault in them can delay it.
  const change: CardholderValues = isLeaving
    ? { ACTION: CASE_ACTIONS.deactivate, ...cardFields('cancel', desk.today) }
    : {
        ACTION: isNew ? CASE_ACTIONS.add : CASE_ACTIONS.update,
        ...mailingFields(row, desk.addresses, review),
        ...cardFields(isNew ? 'tonight' : 'monthEnd', desk.today),
        'TREATMENT-CENTER': review.flag(row.treatmentCenter, 'treatmentCenter'),
      };
  if (review.refused) return review.rejection;

  desk.send({ 'CASE-ID': row.caseId, CARDHOLDER: number, 'FOOD-ACCESS': isLeaving ? 'N' : 'Y', ...change });
  const others = account.representatives.filter((other) => other !== number);
  desk.accounts.set(row.caseId, { ...account, representatives: isLeaving ? others : [...others, number] });
  return used;
}

function closeCase({ account }: CaseEvent, _: CaseDesk, review: Review): Outcome {
  if (account && account.representatives.length > 0) {
    const message = 'closing a case does not deactivate its representatives, and this one still has some';
    review.warn('representative-active', 'caseId', message);
  }
  return filtered('a closure, which leaves the account as it is');
}

/** For a site that starts with accounts already at eFunds. */
function noteExistingAccount({ row, account }: CaseEvent, desk: CaseDesk, review: Review): Outcome {
  const hasCard = review.flag(row.card, 'card') !== 'N';
  if (review.refused) return review.rejection;
  const known = account ?? { ...newAccount(desk), hasCard };
  const representatives = new Set([...known.representatives, row.representative].filter(Boolean));
  desk.accounts.set(row.caseId, { ...known, representatives: [...representatives] });
  return filtered('an account that eFunds already has');
}

function newAccount({ today }: CaseDesk): Account {
  return { since: today, hasCard: false, representatives: [] };
}

function noAccount(needsNone: boolean): Outcome {
  return needsNone
    ? filtered('a closed case that has no account')
    : rejected('no-account', 'caseId', 'the case has no account yet');
}
