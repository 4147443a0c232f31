import {
  date,
  defineFormat,
  digits,
  group,
  number,
  record,
  repeat,
  text,
  type Issue,
  type ValuesIn,
} from '#sdk/format';
import { neededBy } from '../../shared/review.js';
import { sampleEligibility } from '../samples.js';
import {
  ACTION_CODES,
  CITIZENSHIP_CODES,
  DAY_PATTERN,
  DOCUMENT,
  RECORD_TYPES,
  REQUESTS,
  SSN_CODES,
} from './codes.js';
import { financeScreens, placementScreens, registrationScreens, supportScreens } from './screens.js';

export const INCOMES_HELD = 10;
export const PARENTS_HELD = 2;

const personal = { personal: true };
const yesOrNo = { oneOf: ['Y', 'N'] };

/** An address, in the parts and widths that the CRCC screen uses. */
function address<Name extends string>(name: Name) {
  return group(name, [
    text('STREET-NUMBER', 7, personal),
    text('STREET-UNIT', 3, personal),
    text('DIRECTION', 2, personal),
    text('STREET', 20, personal),
    text('STREET-SUFFIX', 2, personal),
    text('QUADRANT', 2, personal),
    text('APARTMENT', 5, personal),
    text('LINE2', 30, personal),
    text('CITY', 15, personal),
    text('STATE', 2),
    text('ZIP', 9, personal),
    text('PHONE', 10, personal),
  ]);
}

/** The elements of section 1.2.1 for which no screen has a column. */
const leadingBlock = [
  text('RECORD-TYPE', 3, { required: true, oneOf: RECORD_TYPES }),
  text('ACTION-CODE', 1, { required: true, oneOf: Object.values(ACTION_CODES) }),
  digits('PERSON-ID', 10, { required: true }),
  digits('CASE-ID', 10, { description: 'The FSFN case' }),
  digits('FLORIDA-PIN', 10, personal),
  date('EFFECTIVE-DATE', DAY_PATTERN),
  text('REQUEST-TYPE', 8, { oneOf: Object.values(REQUESTS) }),
  text('CIC-INTERVENTION', 1, yesOrNo),
  text('SSN-CODE', 4, { oneOf: Object.values(SSN_CODES) }),
  text('CITIZENSHIP', 1, { ...personal, oneOf: Object.values(CITIZENSHIP_CODES) }),
  text('MEDICARE-NUMBER', 12, personal),
  text('RECEIVES-MEDICAID', 1, yesOrNo),
  text('IV-E-ELIGIBLE', 1, yesOrNo),
  date('REMOVAL-END-DATE', DAY_PATTERN, { ...personal, orZeros: true }),
  date('PLACEMENT-END-DATE', DAY_PATTERN, { ...personal, orZeros: true }),
  address('RESIDENCE'),
  address('NOTIFICATIONS'),
  text('HAS-INCOME', 1, yesOrNo),
  repeat('INCOME', INCOMES_HELD, [
    text('INCOME-TYPE', 40, { ...personal, description: 'EMPLOYMENT, or a type of unearned income' }),
    date('INCOME-START-DATE', DAY_PATTERN, personal),
    date('INCOME-END-DATE', DAY_PATTERN, personal),
    text('EMPLOYER-NAME', 30, personal),
    number('MONTHLY-AMOUNT', '9(5)V99', personal),
  ]),
  text('COMMENTS', 500, personal),
] as const;

const fields = [
  ...leadingBlock,
  ...registrationScreens,
  ...placementScreens,
  ...supportScreens,
  ...financeScreens,
] as const;

/** The people of section 1.3 who are submitted with the child. The screens have room for only one of them. */
const familyBlock = [
  repeat('PARENT', PARENTS_HELD, [
    digits('PARENT-ID', 10, { description: 'The FSFN person id of a parent or caregiver' }),
    digits('PARENT-PIN', 10, personal),
    text('FIRST-NAME', 15, personal),
    text('LAST-NAME', 15, personal),
    digits('SSN', 9, personal),
    date('BIRTH-DATE', DAY_PATTERN, personal),
    text('GENDER', 1, personal),
    text('RACE', 1, personal),
    text('IS-ABSENT', 1, { ...personal, ...yesOrNo }),
  ]),
  repeat('RELATIONSHIP', PARENTS_HELD * (PARENTS_HELD + 1), [
    digits('FROM-PERSON-ID', 10),
    digits('TO-PERSON-ID', 10),
    text('RELATIONSHIP-TYPE', 20, { ...personal, description: 'What the first person is to the second' }),
  ]),
] as const;

/** The values that one code or another makes required. */
interface Dependent {
  readonly 'SSN-CODE': string;
  readonly CITIZENSHIP: string;
  readonly CRIR: { readonly 'TPO-SSN-CHAR'?: string };
  readonly AIIA: { readonly 'TPO-DSS5'?: string };
  readonly 'AIIA-AICZ': { readonly 'TPO-NBRDOC'?: string };
}

function check({
  'SSN-CODE': ssnCode,
  CITIZENSHIP: citizenship,
  CRIR,
  AIIA,
  'AIIA-AICZ': AICZ,
}: Dependent): Issue[] {
  const issues: Issue[] = [];
  if (ssnCode === SSN_CODES.Yes && !CRIR['TPO-SSN-CHAR'])
    issues.push(neededBy('SSN code 2747', 'TPO-SSN-CHAR'));
  if (ssnCode === SSN_CODES['Applied For'] && !AIIA['TPO-DSS5'])
    issues.push(neededBy('SSN code 2748', 'TPO-DSS5'));
  if (citizenship === 'Q' && !AICZ['TPO-NBRDOC'])
    issues.push(neededBy('a qualified non-citizen', 'TPO-NBRDOC'));
  return issues;
}

const eligibilityRecord = record('submission', fields, { check });
const recordWithParents = record('submission', [...fields, ...familyBlock], { check });

export type EligibilityValues = Partial<ValuesIn<typeof eligibilityRecord>>;
export type FamilyValues = Pick<ValuesIn<typeof recordWithParents>, 'PARENT' | 'RELATIONSHIP'>;

export const floridaEligibility = defineFormat({
  id: 'florida.eligibility',
  title: 'Medicaid submissions for children in care, from FSFN to FLORIDA',
  source: DOCUMENT,
  provenance: 'derived',
  assumptions: [
    'The 322 TPO- columns have the widths and the order of section 1.3.7, grouped by screen as printed there. That the file has this order is not stated.',
    'The block before them holds the elements of section 1.2.1 that have no such column. Its names, order and widths are ours.',
    'TPO-PHONE-CHAR on AIAP and TPO-SWBFPR on AFIQ are each printed twice, and are taken to be separate fields.',
    'Records are fixed, in cp037 and in upper case. Days are MMDDCCYY.',
    'A redetermination is record type CHG, with action code 3. The other action codes are published.',
    'The request type INDLIV, the citizenship codes, and the race letters in TPO-ETHNIC are ours.',
    'A record holds up to ten incomes. The first employment is also on the AFEQ-AFEI screen, whose amount has its point written.',
    'The board rate is whole dollars, zero-filled.',
    'In a change, a blank field has not changed. One that is cleared holds an asterisk, or zeros if it is a day.',
    'The AIAP screen holds the first absent parent.',
    'The document names no dataset, and gives no layout for the TAG file: both are ours.',
  ],
  encoding: 'cp037',
  framing: 'fixed',
  datasetName: 'FSFN.ELIG.D{yyMMdd}.T{HHmm}',
  records: [eligibilityRecord],
  sample: sampleEligibility,
});

export const floridaEligibilityWithParents = defineFormat({
  ...floridaEligibility,
  id: 'florida.eligibility-parents',
  title: "Medicaid submissions with each child's parents, from FSFN to FLORIDA",
  assumptions: [
    'It is florida.eligibility, with all of its assumptions, and then a block of ours for two parents or caregivers and six relationships.',
    "FLORIDA's relationship codes are not published, so a relationship is sent in FSFN's words.",
  ],
  records: [recordWithParents],
});
