/** In a change a blank means "as before", so the element `clear` names those that have no value any more. */
import type { Review } from '../../shared/review.js';
import type { Action } from '../formats/codes.js';
import { ADDRESS_PARTS, ADDRESSES, type Submission } from '../formats/fsfn-submission.js';
import { isBlank } from './identity.js';

/** What a cleared field holds. */
const CLEARED = { text: '*', day: '00000000' } as const;

const CLEARABLE: readonly (keyof Submission)[] = [
  'middleInitial',
  'suffix',
  'birthPlace',
  'ssn',
  'ssnAppliedDate',
  'nonCitizenId',
  'medicareNumber',
  'placementBeginDate',
  'placementEndDate',
  'boardRate',
  'removal',
  'income',
  ...ADDRESSES.flatMap((whose) => ADDRESS_PARTS.map((part) => `${whose}${part}` as const)),
];

export class Clearing {
  private readonly elements = new Set<keyof Submission>();

  constructor(submission: Submission, action: Action, review: Review) {
    const names = submission.clear.split(/[,;\s]+/).filter(Boolean);
    if (names.length > 0 && action !== 'Change')
      review.reject('clear', 'clear', 'only a change can clear a value');
    for (const [index, name] of names.entries()) {
      const elements = findElements(name);
      if (elements.length === 0)
        review.reject('clear', 'clear', `name ${index + 1} is no element that can be cleared`);
      for (const element of elements) {
        if (!isBlank(submission[element])) review.reject('clear', element, 'it is both given and cleared');
        this.elements.add(element);
      }
    }
    if (this.has('ssn')) review.require('a change that clears the SSN', { ssnCode: submission.ssnCode });
  }

  has(element: keyof Submission): boolean {
    return this.elements.has(element);
  }

  text(element: keyof Submission, value: string): string {
    return this.has(element) ? CLEARED.text : value;
  }

  day(element: keyof Submission, value: string): string {
    return this.has(element) ? CLEARED.day : value;
  }
}

/** A name such as `providerAddress` stands for all the parts of that address. */
function findElements(name: string): (keyof Submission)[] {
  const wanted = name.toLowerCase();
  const whose = ADDRESSES.find((each) => `${each}address` === wanted);
  return CLEARABLE.filter((element) =>
    whose ? element.startsWith(whose) : element.toLowerCase() === wanted,
  );
}
