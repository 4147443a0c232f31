import { column, daysInMonth, formatDate, type RowOf } from '#sdk/format';
import type { Review } from '../../shared/review.js';
import { ADDRESS_ERRORS, type AddressRules, checkPlace } from '../address/city-state-zip.js';
import { CARD_ISSUES, type CardIssue } from '../codes.js';
import type { CardholderValues } from '../layouts/cases.js';
import { DAY_FORM } from '../layouts/envelope.js';
import type { CaseRow } from './case-row.js';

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

export interface AddressDesk extends AddressRules {
  report(row: RowOf<typeof addressErrorColumns>): void;
}

/** Who a card is for, and where it is mailed. */
export function mailingFields(row: CaseRow, desk: AddressDesk, review: Review): CardholderValues {
  review.require('a cardholder', { lastName: row.lastName, address1: row.address1 || row.address2 });
  return {
    'FIRST-NAME': review.fit(row.firstName, 15, 'firstName'),
    'MIDDLE-INITIAL': review.fit(row.middleName.slice(0, 1), 1, 'middleName'),
    'LAST-NAME': review.fit(row.lastName, 20, 'lastName'),
    TELEPHONE: row.phone.replace(/[ ().-]/g, ''),
    'ADDRESS-1': review.fit(row.address1, 30, 'address1'),
    'ADDRESS-2': review.fit(row.address2, 30, 'address2'),
    ...placeFields(row, desk, review),
    COUNTY: row.county,
    'ISSUANCE-TYPE': row.issuanceType,
  };
}

function placeFields(row: CaseRow, desk: AddressDesk, review: Review): CardholderValues {
  const { place, error } = checkPlace(row.cityState, row.zip, desk);
  if (error !== undefined) {
    const [code, wording] = [String(error), ADDRESS_ERRORS[error]];
    const field = error === 22 || error >= 30 ? 'cityState' : 'zip';
    if (place) review.warn(code, field, `${wording} (error ${code}); the state is taken from the ZIP code`);
    else review.refuse(code, field, `${wording} (error ${code})`);
    const result = place ? `STATE SET TO ${place.state}` : 'NOT SENT';
    desk.report({ ...row, errorCode: code, error: wording, result });
  }
  return place ? { CITY: review.fit(place.city, 22, 'cityState'), STATE: place.state, ZIP: place.zip } : {};
}

export function cardFields(card: CardIssue, today: string): CardholderValues {
  const days: Partial<Record<CardIssue, string>> = {
    tonight: today,
    monthEnd: `${today.slice(0, 8)}${daysInMonth(today)}`,
  };
  const day = days[card];
  return { 'CARD-ISSUE': CARD_ISSUES[card], 'CARD-DATE': day ? formatDate(day, DAY_FORM) : '' };
}
