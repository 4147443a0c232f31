import type { Flag, Review } from '../../shared/review.js';
import type { Request } from '../formats/codes.js';
import type { Removal, Submission } from '../formats/fsfn-submission.js';

/** For each status of an Adoption Eligibility record, whether the record is in force. */
const ADOPTION_IN_FORCE = { None: false, Pending: false, Approved: true, Voided: false, Terminated: false };

/** For each status of a Title IV-E Eligibility record, whether it is completed. */
const TITLE_IV_E_COMPLETED = { None: false, Pending: false, 'Refer to CIC': true, Voided: false };

/**
 * The hierarchy of section 1.3.2, in which the first request that fits is made. A change that is silent on all
 * of it makes none.
 */
export function chooseRequest(
  submission: Submission,
  isChange: boolean,
  review: Review,
): Request | undefined {
  const { adoptionStatus, independentLiving, titleIvEStatus } = submission;
  if (isChange && !adoptionStatus && !independentLiving && !titleIvEStatus) return undefined;

  const adoption = review.choice(ADOPTION_IN_FORCE, adoptionStatus, 'adoptionStatus') ?? 'None';
  const titleIvE = review.choice(TITLE_IV_E_COMPLETED, titleIvEStatus, 'titleIvEStatus') ?? 'None';
  const steps = [
    [
      'adoption',
      ADOPTION_IN_FORCE[adoption] && approvedAfterPlacement(submission, review),
      { adoptionStatus },
    ],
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

/** A removal or a placement that began after the adoption shows that the child has come back into care. */
function approvedAfterPlacement(submission: Submission, review: Review): boolean {
  const { adoptionApprovalDate, placementApprovalDate, placementBeginDate, removal } = submission;
  review.require('an approved adoption eligibility', { adoptionApprovalDate });
  if (adoptionApprovalDate === null || (placementApprovalDate ?? '') >= adoptionApprovalDate) return false;

  const beginnings = [placementBeginDate, ...removal.map(({ removalBeginDate }) => removalBeginDate)];
  if (!beginnings.some((began) => began !== null && began > adoptionApprovalDate)) return true;
  const isKnown = placementApprovalDate !== null;
  const message = isKnown
    ? 'is before the adoption, so adoption is requested; but a removal or a placement began after the adoption'
    : 'is blank, and a removal or a placement began after the adoption, so adoption is not requested';
  review.warn('back-in-care', 'placementApprovalDate', message);
  return isKnown;
}

export interface RemovalToSend {
  readonly began: string | null;
  readonly ended: string | null;
  /** Only a current removal has this flag. */
  readonly voluntary: Flag;
}

/**
 * Chooses the current removal; or else the latest that had a real placement; or else, for a post-adoptive child, the
 * oldest adoption assistance agreement; or else nothing.
 */
export function chooseRemoval(
  submission: Submission,
  isPostAdoptive: boolean,
  review: Review,
): RemovalToSend {
  const latestFirst = submission.removal.toSorted((a, b) =>
    (b.removalBeginDate ?? '').localeCompare(a.removalBeginDate ?? ''),
  );

  const current = latestFirst.find((removal) => removal.removalEndDate === null);
  if (current) {
    return {
      began: current.removalBeginDate,
      ended: null,
      voluntary: review.flag(current.voluntary, 'voluntary'),
    };
  }

  const past = latestFirst.find((removal) => hadRealPlacement(removal, review));
  if (past) return { began: past.removalBeginDate, ended: past.removalEndDate, voluntary: '' };

  const agreements = isPostAdoptive ? submission.agreement.map(({ agreementDate }) => agreementDate) : [];
  return { began: agreements.toSorted()[0] ?? null, ended: null, voluntary: '' };
}

function hadRealPlacement({ placements, placementsMadeInError }: Removal, review: Review): boolean {
  review.require('a removal that has ended', { placements });
  return (placements ?? 0n) > (placementsMadeInError ?? 0n);
}
