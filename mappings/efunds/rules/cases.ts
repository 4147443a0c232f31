import { formatDate } from '#sdk/format';
import { filtered, rejected, used, type Collection, type Outcome } from '#sdk/mapping';
import type { Review } from '../../shared/review.js';
import type { CardholderValues } from '../formats/cases.js';
import { CASE_ACTIONS, DAY_PATTERN, HEAD_OF_HOUSEHOLD } from '../formats/conventions.js';
import {
  cardFields,
  cardForHead,
  mailingFields,
  type Action,
  type AddressContext,
  type CaseRow,
} from './cardholder.js';
import type { EbtAccount } from './state.js';

export interface CaseContext {
  readonly today: string;
  readonly accounts: Collection<EbtAccount>;
  readonly addresses: AddressContext;
  send(record: CardholderValues): void;
}

/** A row, with what is known of its case. */
interface CaseEvent {
  readonly action: Action;
  readonly row: CaseRow;
  readonly account: EbtAccount | undefined;
  readonly closed: boolean;
}

const HANDLERS: Readonly<
  Record<Action, (event: CaseEvent, context: CaseContext, review: Review) => Outcome>
> = {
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

export function processCase(row: CaseRow, context: CaseContext, review: Review): Outcome {
  const action = review.choice(HANDLERS, row.action, 'action');
  const closed = review.flag(row.closed, 'closed') === 'Y';
  if (action === undefined || review.hasErrors) return review.rejection;
  return HANDLERS[action](
    { action, row, account: context.accounts.get(row.caseId), closed },
    context,
    review,
  );
}

/** Sends the head of household as they now stand, which sets up the account if there is none. */
function sendHead(
  { action, row, account, closed }: CaseEvent,
  context: CaseContext,
  review: Review,
): Outcome {
  if (!account && (closed || action === 'name')) return noAccount(closed);
  const inTreatmentCenter = review.flag(row.treatmentCenter, 'treatmentCenter') === 'Y';
  const hasCard = account?.hasCard ?? false;
  const card = cardForHead(action, row, { hasCard, inTreatmentCenter, closed }, review);
  review.require('a head of household', { ssn: row.ssn });
  const mailing = mailingFields(row, context.addresses, review);
  if (review.hasErrors) return review.rejection;

  context.send({
    ACTION: account ? CASE_ACTIONS.update : CASE_ACTIONS.add,
    'CASE-ID': row.caseId,
    CARDHOLDER: HEAD_OF_HOUSEHOLD,
    SSN: row.ssn,
    ...(row.birthDate !== null && { 'BIRTH-DATE': formatDate(row.birthDate, DAY_PATTERN) }),
    ...mailing,
    ...cardFields(card, context.today),
    'FOOD-ACCESS': 'Y',
    'TREATMENT-CENTER': inTreatmentCenter ? 'Y' : 'N',
  });
  context.accounts.set(row.caseId, {
    ...(account ?? newAccount(context)),
    hasCard: hasCard || card === 'tonight',
  });
  return used;
}

/** A new representative's card is made tonight, and a renamed one's at the end of the month. */
function sendRepresentative(
  { action, row, account, closed }: CaseEvent,
  context: CaseContext,
  review: Review,
): Outcome {
  const isLeaving = action === 'deactivate-representative';
  // A deactivation is never dropped quietly: if the account does exist, someone can still spend from it.
  if (!account) return noAccount(closed && !isLeaving);
  const number = row.representative || FIRST_REPRESENTATIVE;
  if (number < FIRST_REPRESENTATIVE) review.reject('range', 'representative', 'expected 02 to 99');
  const isNew = action === 'add-representative';
  // Taking access away needs no name or address, so no error in them can delay it.
  const change: CardholderValues = isLeaving
    ? { ACTION: CASE_ACTIONS.deactivate, ...cardFields('cancel', context.today) }
    : {
        ACTION: isNew ? CASE_ACTIONS.add : CASE_ACTIONS.update,
        ...mailingFields(row, context.addresses, review),
        ...cardFields(isNew ? 'tonight' : 'monthEnd', context.today),
        'TREATMENT-CENTER': review.flag(row.treatmentCenter, 'treatmentCenter'),
      };
  if (review.hasErrors) return review.rejection;

  context.send({
    'CASE-ID': row.caseId,
    CARDHOLDER: number,
    'FOOD-ACCESS': isLeaving ? 'N' : 'Y',
    ...change,
  });
  const others = account.representatives.filter((other) => other !== number);
  context.accounts.set(row.caseId, { ...account, representatives: isLeaving ? others : [...others, number] });
  return used;
}

function closeCase({ account }: CaseEvent, _: CaseContext, review: Review): Outcome {
  if (account && account.representatives.length > 0) {
    const message = 'closing a case does not deactivate its representatives, and this one still has some';
    review.warn('representative-active', 'caseId', message);
  }
  return filtered('a closure, which leaves the account as it is');
}

/** Records an account that eFunds had before the site began to use Crossdock. */
function noteExistingAccount({ row, account }: CaseEvent, context: CaseContext, review: Review): Outcome {
  const hasCard = review.flag(row.card, 'card') !== 'N';
  if (review.hasErrors) return review.rejection;
  const known = account ?? { ...newAccount(context), hasCard };
  const representatives = new Set([...known.representatives, row.representative].filter(Boolean));
  context.accounts.set(row.caseId, { ...known, representatives: [...representatives] });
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
