import type { Review } from '../../shared/review.js';
import type { CardIssue } from '../codes.js';
import type { Action, CaseRow } from './case-row.js';

/** For each system in which a name can be changed, whether the change reaches FSIS in a batch. */
const BY_BATCH = { FSIS: false, EIS: true, SDX: true };

export interface Household {
  readonly hasCard: boolean;
  readonly inTreatmentCenter: boolean;
  readonly closed: boolean;
}

/** What the answer on the card issuance screen (SLIC) means for the head of household's card. */
export function cardForHead(action: Action, row: CaseRow, household: Household, review: Review): CardIssue {
  const answer = review.flag(row.card, 'card');

  if (!household.hasCard) {
    if (household.inTreatmentCenter) return 'none';
    const byDefault = action === 'name' || household.closed ? 'N' : 'Y';
    return (answer || byDefault) === 'Y' ? 'tonight' : 'none';
  }

  // A replacement voids the card in the client's hand, so it is never made by default.
  if (action !== 'name') return answer === 'Y' ? 'tonight' : 'none';
  if (BY_BATCH[review.choice(BY_BATCH, row.source, 'source') ?? 'FSIS']) return 'cancel';
  review.require('a change to the name on a card', { card: answer });
  return answer === 'Y' ? 'tonight' : 'monthEnd';
}
