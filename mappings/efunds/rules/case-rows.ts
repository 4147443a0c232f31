/** Takes the rows of the cases table in order. When one is rejected, the others of its case wait. */
import type { Issue } from '#sdk/format';
import type { At, Input, Outcome, RunContext } from '#sdk/mapping';
import { isFarFromRun } from '../../shared/dates.js';
import { lookUp, Review } from '../../shared/review.js';
import { stale } from '../../shared/stamps.js';
import { HEAD_OF_HOUSEHOLD } from '../formats/conventions.js';
import type { Action, CaseRow } from './cardholder.js';
import { HANDLERS, type CaseContext } from './cases.js';
import { REJECTED_CASE_ROWS, UNREADABLE } from './open-items.js';
import { cardholderKey, digest } from './state.js';

type Context = CaseContext & Pick<RunContext, 'openItems'>;

export function processCases(rows: Input<CaseRow>, context: Context): void {
  rows.each((row, at) => processCase(row, at, context), {
    person: ({ caseId }) => caseId && `cases/${caseId}`,
    protect: (row, at, why) => protect(row, at, why, context),
    onRejected: (row, _, errors) => keepVisible(row, errors, context),
  });
}

/** A day in the future would make every true row after it look old. */
const KEYED_DATE_LIMITS = { daysBefore: 365, daysAfter: 1 };

function processCase(row: CaseRow, at: At, context: Context): Outcome {
  const { state, today } = context;
  const review = new Review(at);
  const action = review.choice(HANDLERS, row.action, 'action');
  const cardholder = findCardholder(row);
  if (!cardholder) review.reject('range', 'representative', 'expected 02 to 99');
  const closedFlag = action === 'deactivate-representative' ? '' : review.flag(row.closed, 'closed');
  if (isFarFromRun(row.keyedDate, today, KEYED_DATE_LIMITS))
    review.reject('date-far-from-run', 'keyedDate', 'is after this run, or more than a year before it');
  if (!action || !cardholder || review.hasErrors) return review.rejection;

  const key = cardholderKey(row.caseId, cardholder);
  if (state.keyedDates.isStale(key, row.keyedDate)) return stale('keyedDate');
  const account = state.accounts.get(row.caseId);
  const closed = closedFlag === '' ? action !== 'open' && account?.closed === true : closedFlag === 'Y';
  const outcome = HANDLERS[action]({ action, row, at, cardholder, account, closed }, context, review);
  if (outcome.is === 'rejected') return outcome;

  state.keyedDates.see(key, row.keyedDate);
  if (outcome.is === 'used') context.corrections.noteAccepted(key, row, at);
  closeItems(row, action, cardholder, context);
  return outcome;
}

const FIRST_REPRESENTATIVE = '02';

/** The number of the cardholder whom a row concerns, or `undefined` if it cannot be read. */
function findCardholder({ action = '', representative = '' }: Partial<CaseRow>): string | undefined {
  const name = lookUp(HANDLERS, action);
  const namesOne = name === 'existing' ? representative !== '' : name?.endsWith('representative');
  if (!namesOne) return HEAD_OF_HOUSEHOLD;
  const number = (representative || FIRST_REPRESENTATIVE).padStart(2, '0');
  return /^\d\d$/.test(number) && number >= FIRST_REPRESENTATIVE ? number : undefined;
}

/** An active representative loses access whatever else is wrong, and an account that exists takes its benefits. */
function protect(row: Partial<CaseRow>, at: At, why: string, context: Context): Outcome | undefined {
  const { caseId = '', action = '', representative = '', keyedDate = null } = row;
  const name = lookUp(HANDLERS, action);
  if (name === 'existing' && why === 'waiting') return processCase(row as CaseRow, at, context);

  const active = context.state.accounts.get(caseId)?.representatives ?? [];
  if (name !== 'deactivate-representative' || !active.includes(findCardholder(row) ?? '')) return undefined;
  const needed = { caseId, action, representative, keyedDate, card: '', source: '' };
  return processCase(needed as CaseRow, at, context);
}

function keepVisible(row: Partial<CaseRow>, errors: readonly Issue[], context: Context): void {
  const { openItems, corrections } = context;
  const cardholder = findCardholder(row);
  // A row that is known to be out of date is owed to nobody.
  if (errors.some(({ code }) => code === 'stale-extract'))
    return openItems.close(REJECTED_CASE_ROWS, itemKey(row));
  openItems.open(REJECTED_CASE_ROWS, itemKey(row));
  if (row.caseId && cardholder)
    corrections.noteRejected(cardholderKey(row.caseId, cardholder), row, errors.flatMap(blameWholeLocality));
}

/** An error in the ZIP code may be put right in the city and state, and the other way round. */
function blameWholeLocality(error: Issue): Issue[] {
  const fields = ['zip', 'cityState'];
  return fields.includes(error.field ?? '') ? fields.map((field) => ({ ...error, field })) : [error];
}

/** The key of a rejected row's open item. A row without a case id is known by its person. */
function itemKey(row: Partial<CaseRow>): string {
  const caseId = row.caseId || UNREADABLE + digest(row.ssn, row.lastName).slice(0, 4);
  const action = lookUp(HANDLERS, row.action ?? '');
  return [caseId, ...(action ? [action, findCardholder(row) ?? UNREADABLE] : [UNREADABLE])].join('/');
}

/** Closes the items that the row may have had before it was corrected. */
function closeItems(row: CaseRow, action: Action, cardholder: string, { openItems, state }: Context): void {
  const faults: Partial<CaseRow>[] = [{}, { caseId: '' }, { action: '' }, { representative: UNREADABLE }];
  // Any row of the head sets the account up, which is all that a rejected `open` was for.
  const isOpened = cardholder === HEAD_OF_HOUSEHOLD && action !== 'close' && state.accounts.get(row.caseId);
  if (isOpened) faults.push({ action: 'open' });
  for (const fault of faults) openItems.close(REJECTED_CASE_ROWS, itemKey({ ...row, ...fault }));
}
