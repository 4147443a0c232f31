/** A row of a case has no id, so it is known again by what it says. */
import type { CardholderValues } from '../formats/cases.js';
import type { Action, CaseRow } from './cardholder.js';
import { cardholderKey, digest, type CardholderHistory, type EfundsState } from './state.js';

export const GIVE_KEYED_DATE = 'If it was keyed anew, give that day as keyedDate';

/** What is known of a cardholder who has been deactivated. */
export const NO_DETAILS: CardholderValues = {};

const DETAILS = [
  'SSN',
  'FIRST-NAME',
  'MIDDLE-INITIAL',
  'LAST-NAME',
  'ADDRESS-1',
  'ADDRESS-2',
  'CITY',
  'STATE',
  'ZIP',
] as const;

export interface Comparison {
  /** The same row has been sent before. */
  readonly isRepeat: boolean;
  /** Its name or address is known to differ from the last that was sent. */
  readonly hasChanged: boolean;
  /** The cardholder's history, once this row is sent. */
  readonly history: Omit<CardholderHistory, 'sentAt'>;
}

/** Compares values as they are sent, so that a file that a spreadsheet saved again is still the same. */
export function compareWithSent(
  {
    action,
    row,
    cardholder,
  }: { readonly action: Action; readonly row: CaseRow; readonly cardholder: string },
  values: CardholderValues,
  { cardholders }: EfundsState,
): Comparison {
  const details = digest(...DETAILS.map((field) => values[field]));
  const asksForCard = /^[YT]/i.test(row.card);
  const rowDigest = digest(action, details, asksForCard, row.source.toUpperCase(), row.keyedDate);
  const known = cardholders.get(cardholderKey(row.caseId, cardholder));
  return {
    isRepeat: known?.rows.includes(rowDigest) ?? false,
    hasChanged: known !== undefined && known.details !== details,
    history: { details, rows: [...new Set([...(known?.rows ?? []), rowDigest])] },
  };
}
