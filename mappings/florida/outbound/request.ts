import type { Review } from '../../shared/review.js';
import type { Request } from '../codes.js';
import type { Submission } from './submission.js';

/** For each status of an Adoption Eligibility record, whether the record stands. */
const ADOPTION_STANDS = { None: false, Pending: false, Approved: true, Voided: false, Terminated: false };

/** For each status of a Title IV-E Eligibility record, whether it is completed. */
const TITLE_IV_E_COMPLETED = { None: false, Pending: false, 'Refer to CIC': true, Voided: false };

/**
 * The hierarchy of section 1.3.2, in which the first request that fits is made. A change that is silent on all
 * of it makes none.
 */
export function requestOf(submission: Submission, isChange: boolean, review: Review): Request | undefined {
  const { adoptionStatus, independentLiving, titleIvEStatus } = submission;
  if (isChange && !adoptionStatus && !independentLiving && !titleIvEStatus) return undefined;

  const adoption = review.choice(ADOPTION_STANDS, adoptionStatus, 'adoptionStatus') ?? 'None';
  const titleIvE = review.choice(TITLE_IV_E_COMPLETED, titleIvEStatus, 'titleIvEStatus') ?? 'None';
  const steps = [
    ['adoption', ADOPTION_STANDS[adoption] && approvedAfterPlacement(submission, review), { adoptionStatus }],
    ['independentLiving', review.flag(independentLiving, 'independentLiving') === 'Y', { independentLiving }],
    ['fosterCare', TITLE_IV_E_COMPLETED[titleIvE], { titleIvEStatus }],
  ] as const;

  for (const [request, fits, decidedBy] of steps) {
    if (fits) return request;
    // In a change a blank means "as before", so it cannot rule a step out.
    if (isChange) review.require('a change to the request', decidedBy);
  }
  return 'medicaidOnly';
}

function approvedAfterPlacement(submission: Submission, review: Review): boolean {
  const { adoptionApprovalDate, placementApprovalDate } = submission;
  review.require('an approved adoption eligibility', { adoptionApprovalDate });
  return (adoptionApprovalDate ?? '') > (placementApprovalDate ?? '');
}
