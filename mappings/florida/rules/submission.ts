/** The rules on a submission as a whole. */
import type { At } from '#sdk/mapping';
import { flagFarDate } from '../../shared/dates.js';
import { lookUp, type Review } from '../../shared/review.js';
import { ACTION_CODES, type Action } from '../formats/codes.js';
import type { Submission } from '../formats/fsfn-submission.js';
import { fingerprint, ID_DIGITS, isBlank, toFullId } from './identity.js';

/** The elements that say whose submission it is and who made it, and so are no change in themselves. */
const HEADING: readonly string[] = [
  'action',
  'personId',
  'caseId',
  'submittedOn',
  'effectiveDate',
  'systemGenerated',
  'workerFirstName',
  'workerLastName',
] satisfies (keyof Submission)[];

const DATE_LIMITS = {
  submittedOn: { daysBefore: 90, daysAfter: 1 },
  effectiveDate: { daysBefore: 730, daysAfter: 90 },
} as const;

/** The document calls a closure both Close and Closure. */
export function spellAction(given: string): string {
  return given.replace(/^close$/i, 'Closure');
}

export function findAction(given: string): Action | undefined {
  return lookUp(ACTION_CODES, spellAction(given));
}

/** The names of the elements that a submission carries, apart from its heading. */
export function listGiven(submission: object): string[] {
  return Object.entries(submission)
    .filter(([name, value]) => !HEADING.includes(name) && !isBlank(value))
    .map(([name]) => name);
}

/** The same for a submission whose ids a spreadsheet has stripped of their zeros. */
export function fingerprintSubmission(submission: Partial<Submission>): string {
  const ids = (['personId', 'caseId', 'floridaPin', 'floridaCaseNumber'] as const).map(
    (name) => [name, toFullId(submission[name]) ?? submission[name]] as const,
  );
  return fingerprint({ ...submission, ...Object.fromEntries(ids) });
}

/** FLORIDA's numbers have ten digits. Outside a spreadsheet, a shorter one may have lost any of them. */
export function withFullIds(submission: Submission, at: At): Submission {
  const restore = (field: 'floridaPin' | 'floridaCaseNumber'): string => {
    const id = submission[field];
    if (id === '' || id.length >= ID_DIGITS) return id;
    const message = `has ${id.length} of its ${ID_DIGITS} digits, and is sent with zeros before them`;
    at.remark({ severity: at.fromSpreadsheet ? 'note' : 'warning', code: 'short-id', field, message });
    return id.padStart(ID_DIGITS, '0');
  };
  return {
    ...submission,
    floridaPin: restore('floridaPin'),
    floridaCaseNumber: restore('floridaCaseNumber'),
  };
}

export function checkSubmission(submission: Submission, action: Action, day: string, review: Review): void {
  const { firstName, lastName, birthDate, effectiveDate } = submission;
  if (birthDate !== null && birthDate > day)
    review.reject('range', 'birthDate', 'it is after the submission');
  if (Number(submission.personId) === 0) review.reject('range', 'personId', 'no person has the id 0');

  if (action !== 'Change') {
    const ssnCode = submission.ssnCode || submission.ssn || submission.ssnAppliedDate;
    review.require('any action but a change', { firstName, lastName, birthDate, effectiveDate, ssnCode });
    flagMissingKeys(submission, action, review);
  } else if (listGiven(submission).length === 0) {
    review.reject('empty-change', 'action', 'it is a change, and gives nothing that has changed');
  }
}

/** Section 1.3: what FLORIDA finds the child and the case by. A CIC worker can do without, so these only warn. */
function flagMissingKeys(submission: Submission, action: Action, review: Review): void {
  for (const key of ['gender', 'race'] as const) {
    if (submission[key] === '')
      review.warn('missing-search-key', key, 'is blank, and FLORIDA searches for the child by it');
  }
  if (action === 'Redetermination' && submission.floridaCaseNumber === '')
    review.warn('missing-case-number', 'floridaCaseNumber', 'is blank, and a redetermination starts from it');
}

export function flagFarDates(submission: Submission, now: string, at: At): void {
  for (const field of ['submittedOn', 'effectiveDate'] as const)
    flagFarDate(submission[field], now, DATE_LIMITS[field], field, at);
}
