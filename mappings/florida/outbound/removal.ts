import type { Flag, Review } from '../../shared/review.js';
import type { Removal, Submission } from './submission.js';

export interface RemovalToSend {
  readonly began: string | null;
  readonly ended: string | null;
  /** Asked of a current removal only. */
  readonly voluntary: Flag;
}

/**
 * The current removal; or else the latest that had a real placement; or else, for a post-adoptive child, the
 * oldest adoption assistance agreement; or else nothing.
 */
export function removalOf(submission: Submission, isPostAdoptive: boolean, review: Review): RemovalToSend {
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
