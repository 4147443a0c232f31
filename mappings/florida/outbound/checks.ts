import type { Review } from '../../shared/review.js';
import type { Transaction } from './record.js';
import type { Submission } from './submission.js';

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

/** The rules on a submission as a whole. */
export function checkSubmission(
  submission: Submission,
  { action, submittedOn }: Transaction,
  review: Review,
): void {
  const { firstName, lastName, birthDate, effectiveDate } = submission;
  if (birthDate !== null && birthDate > submittedOn)
    review.refuse('range', 'birthDate', 'it is after the submission');

  if (action !== 'Change') {
    const ssnCode = submission.ssnCode || submission.ssn || submission.ssnAppliedDate;
    review.require('any action but a change', { firstName, lastName, birthDate, effectiveDate, ssnCode });
  } else if (Object.entries(submission).every(([name, value]) => HEADING.includes(name) || isBlank(value))) {
    review.refuse('empty-change', 'action', 'it is a change, and gives nothing that has changed');
  }
}

function isBlank(value: unknown): boolean {
  return value === '' || value === null || (Array.isArray(value) && value.length === 0);
}
