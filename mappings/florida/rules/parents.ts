/** Section 1.3: the parents or caregivers who are submitted with a child, and how they all are related. */
import { isValidSsn } from '#sdk/format';
import { canonicalId, joinIds } from '../../shared/identity.js';
import type { Review } from '../../shared/review.js';
import { formatDay, GENDER_CODES } from '../formats/codes.js';
import { PARENTS_HELD, type EligibilityValues, type FamilyValues } from '../formats/eligibility.js';
import type { Parent, Submission } from '../formats/fsfn-submission.js';
import { readRace } from './child.js';

export interface Family {
  /** For the block that only the longer layout has. */
  readonly block: FamilyValues;
  /** The first absent parent, for the one parent screen of section 1.3.7. */
  readonly screen: EligibilityValues;
}

export function readFamily(submission: Submission, review: Review): Family {
  if (submission.parent.length > PARENTS_HELD)
    review.reject('too-many-parents', 'parent', `a record holds ${PARENTS_HELD}`);
  checkRelationships(submission, review);

  const parents = submission.parent.map((parent) => readParent(parent, review));
  const absent = parents.find((parent) => parent['IS-ABSENT'] === 'Y');
  return {
    block: {
      PARENT: parents,
      RELATIONSHIP: submission.relationship.map(({ fromPersonId, toPersonId, relationshipType }) => ({
        'FROM-PERSON-ID': fromPersonId,
        'TO-PERSON-ID': toPersonId,
        'RELATIONSHIP-TYPE': review.fit(relationshipType, 20, 'relationshipType'),
      })),
    },
    screen: absent
      ? {
          AIAP: {
            'TPO-FIRST': absent['FIRST-NAME'],
            'TPO-LAST': absent['LAST-NAME'],
            'TPO-DOB': absent['BIRTH-DATE'],
            'TPO-SSN-CHAR': absent.SSN,
            'TPO-SEX': absent.GENDER,
            'TPO-RACE': absent.RACE,
          },
        }
      : {},
  };
}

function readParent(parent: Parent, review: Review) {
  if (parent.parentSsn !== '' && !isValidSsn(parent.parentSsn))
    review.reject('invalid-ssn', 'parentSsn', 'no such SSN can have been issued');
  return {
    'PARENT-ID': parent.parentPersonId,
    'PARENT-PIN': parent.parentPin,
    'FIRST-NAME': review.fit(parent.parentFirstName, 15, 'parentFirstName'),
    'LAST-NAME': review.fit(parent.parentLastName, 15, 'parentLastName'),
    SSN: parent.parentSsn,
    'BIRTH-DATE': formatDay(parent.parentBirthDate),
    GENDER: review.code(GENDER_CODES, parent.parentGender, 'parentGender'),
    RACE: readRace(parent.parentRace, 'parentRace', review).first,
    'IS-ABSENT': review.flag(parent.absentParent, 'absentParent'),
  };
}

/** Every two people need their relationship, forward and reverse, and nobody else's may be given. */
function checkRelationships({ personId, parent, relationship }: Submission, review: Review): void {
  const people = [personId, ...parent.map(({ parentPersonId }) => parentPersonId)].map(canonicalId);
  if (new Set(people).size < people.length)
    return review.reject('duplicate', 'parentPersonId', 'the child or another parent has the same id');

  const given = relationship.map((each) =>
    joinIds(canonicalId(each.fromPersonId), canonicalId(each.toPersonId)),
  );
  const describe = (index: number): string => (index === 0 ? 'the child' : `parent ${index}`);
  for (const [from, first] of people.entries()) {
    for (const [to, second] of people.entries()) {
      if (from !== to && !given.includes(joinIds(first, second)))
        review.reject(
          'relationship',
          'relationship',
          `that of ${describe(from)} to ${describe(to)} is missing`,
        );
    }
  }
  if (given.length > people.length * (people.length - 1))
    review.reject(
      'relationship',
      'relationship',
      'one is given twice, or is not between two of these people',
    );
}
