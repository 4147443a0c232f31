import { column, daysInMonth, formatDate, type RowOf } from '#sdk/format';
import type { Review } from '../../shared/review.js';
import type { CardholderValues } from '../formats/cases.js';
import { CARD_ISSUES, DAY_PATTERN, type CardIssue } from '../formats/conventions.js';
import { ADDRESS_ERRORS, checkLocality, type AddressRules } from './address.js';

const optional = { optional: true };

/** Something that was keyed for a case. The person and the address are those of the cardholder concerned. */
export const caseColumns = {
  caseId: column.identifier(9, { required: true, headings: ['FSIS case id', 'case number'] }),
  action: column.text({ required: true }),
  keyedDate: column.date(optional),
  card: column.text(optional),
  source: column.text(optional),
  closed: column.text(optional),
  treatmentCenter: column.text({ ...optional, headings: ['ADTC'] }),
  // Text, so that an unreadable number is never taken for a blank, which means 02.
  representative: column.text(optional),
  issuanceType: column.text(optional),
  county: column.identifier(undefined, optional),
  ssn: column.identifier(9, { ...optional, exact: true }),
  firstName: column.text(optional),
  middleName: column.text({ ...optional, headings: ['middle initial'] }),
  lastName: column.text(optional),
  birthDate: column.date(optional),
  phone: column.text(optional),
  address1: column.text({ ...optional, headings: ['address line 1'] }),
  address2: column.text({ ...optional, headings: ['address line 2'] }),
  cityState: column.text({ ...optional, headings: ['city and state'] }),
  // Text, so that a ZIP code that is blank or not numeric gets FSIS's own error code.
  zip: column.text({ ...optional, headings: ['ZIP code'] }),
};

export type CaseRow = RowOf<typeof caseColumns>;

export type Action =
  | 'open'
  | 'address'
  | 'card'
  | 'name'
  | 'add-representative'
  | 'change-representative'
  | 'deactivate-representative'
  | 'close'
  | 'existing';

export const addressErrorColumns = {
  county: column.identifier(),
  caseId: column.identifier(9),
  lastName: column.text(),
  firstName: column.text(),
  address1: column.text(),
  address2: column.text(),
  cityState: column.text(),
  zip: column.text(),
  errorCode: column.text(),
  error: column.text(),
  result: column.text(),
};

export interface AddressContext extends AddressRules {
  report(row: RowOf<typeof addressErrorColumns>): void;
}

/** Who a card is for, and where it is mailed. */
export function mailingFields(row: CaseRow, context: AddressContext, review: Review): CardholderValues {
  review.require('a cardholder', { lastName: row.lastName, address1: row.address1 || row.address2 });
  return {
    'FIRST-NAME': review.fit(row.firstName, 15, 'firstName'),
    'MIDDLE-INITIAL': review.fit(row.middleName.slice(0, 1), 1, 'middleName'),
    'LAST-NAME': review.fit(row.lastName, 20, 'lastName'),
    TELEPHONE: row.phone.replace(/[ ().-]/g, ''),
    'ADDRESS-1': review.fit(row.address1, 30, 'address1'),
    'ADDRESS-2': review.fit(row.address2, 30, 'address2'),
    ...localityFields(row, context, review),
    COUNTY: row.county,
    'ISSUANCE-TYPE': row.issuanceType,
  };
}

function localityFields(row: CaseRow, context: AddressContext, review: Review): CardholderValues {
  const { locality, error } = checkLocality(row.cityState, row.zip, context);
  if (error !== undefined) {
    const code = String(error);
    const wording = ADDRESS_ERRORS[error];
    const field = error === 22 || error >= 30 ? 'cityState' : 'zip';
    if (locality)
      review.warn(code, field, `${wording} (error ${code}); the state is taken from the ZIP code`);
    else review.reject(code, field, `${wording} (error ${code})`);
    const result = locality ? `STATE SET TO ${locality.state}` : 'NOT SENT';
    context.report({ ...row, errorCode: code, error: wording, result });
  }
  return locality
    ? { CITY: review.fit(locality.city, 22, 'cityState'), STATE: locality.state, ZIP: locality.zip }
    : {};
}

export function endOfMonth(day: string): string {
  return `${day.slice(0, 8)}${daysInMonth(day)}`;
}

export function cardFields(card: CardIssue, today: string): CardholderValues {
  const days: Partial<Record<CardIssue, string>> = {
    tonight: today,
    monthEnd: endOfMonth(today),
  };
  const day = days[card];
  return { 'CARD-ISSUE': CARD_ISSUES[card], 'CARD-DATE': day ? formatDate(day, DAY_PATTERN) : '' };
}

/** For each system in which a name can be changed, whether the change reaches FSIS in a batch. */
const BY_BATCH = { FSIS: false, EIS: true, SDX: true };

export interface Household {
  readonly hasCard: boolean;
  readonly inTreatmentCenter: boolean;
  readonly closed: boolean;
  /** The row's name or address is known to differ from the last that was sent. */
  readonly hasChanged: boolean;
}

/** What the answer on the card issuance screen (SLIC) means for the head of household's card. */
export function cardForHead(action: Action, row: CaseRow, household: Household, review: Review): CardIssue {
  const answer = review.flag(row.card, 'card');

  if (!household.hasCard) {
    if (household.inTreatmentCenter) return 'none';
    const byDefault = action === 'name' || household.closed ? 'N' : 'Y';
    return (answer || byDefault) === 'Y' ? 'tonight' : 'none';
  }

  if (action === 'name' && BY_BATCH[review.choice(BY_BATCH, row.source, 'source') ?? 'FSIS']) return 'cancel';

  // A replacement voids the card in the client's hand, so it is made only where FSIS asks about one.
  const obstacle = findObstacleToReplacement(action, household);
  if (obstacle) {
    if (answer === 'Y')
      review.warn('card-not-replaced', 'card', `the card is not replaced, because ${obstacle}`);
    return 'none';
  }
  if (answer === 'Y') return 'tonight';
  if (action !== 'name') return 'none';
  review.require('a change to the name on a card', { card: answer });
  return 'monthEnd';
}

function findObstacleToReplacement(action: Action, { closed, hasChanged }: Household): string | undefined {
  if (closed) return 'the case is closed';
  if (action === 'card' || (action === 'open' && !hasChanged))
    return `${action} orders only a first card. To replace one, give address or name with card Y`;
  return undefined;
}
