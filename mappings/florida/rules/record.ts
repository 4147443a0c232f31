import { formatCents, formatDate } from '#sdk/format';
import type { Review } from '../../shared/review.js';
import { toPlainUpper } from '../../shared/text.js';
import {
  ACTION_CODES,
  DAY_PATTERN,
  HISPANIC_CODES,
  REQUESTS,
  type Action,
  type Request,
  type TransactionType,
} from '../formats/codes.js';
import { INCOMES_HELD, type EligibilityValues } from '../formats/eligibility.js';
import type { Submission } from '../formats/fsfn-submission.js';
import { boardDollars, countedIncomes } from './amounts.js';
import { readAddress, readCitizenship, readRace, readSsn, withoutSeparators } from './child.js';
import { chooseRemoval } from './request.js';

const GENDER_CODES = { Female: 'F', Male: 'M', Unknown: 'U' } as const;

/** The FLORIDA driver that an action starts. The other actions start none. */
const DRIVERS: Partial<Record<Action, string>> = { Initial: 'ASCC', Redetermination: 'ASRE' };

/** What has been decided about a submission as a whole. */
export interface Transaction {
  readonly action: Action;
  readonly recordType: TransactionType;
  readonly request: Request | undefined;
  readonly livingArrangement: string;
  readonly submittedOn: string;
}

/** Puts each element of section 1.2.1 in its place. What a change leaves out stays blank. */
export function toRecord(
  submission: Submission,
  transaction: Transaction,
  review: Review,
): EligibilityValues {
  const { action, request } = transaction;
  const isPostAdoptive = review.flag(submission.postAdoptive, 'postAdoptive') === 'Y';
  const ssn = readSsn(submission, review);
  const citizenship = readCitizenship(submission, review);
  const race = readRace(submission, review);
  const removal = chooseRemoval(submission, isPostAdoptive, review);

  // Section 1.3.1: a post-adoptive Initial on an existing case always goes to a CIC worker.
  const needsWorker = isPostAdoptive && action === 'Initial' && submission.floridaCaseNumber !== '';

  return {
    'RECORD-TYPE': transaction.recordType,
    'ACTION-CODE': ACTION_CODES[action],
    'PERSON-ID': submission.personId,
    'CASE-ID': submission.caseId,
    'FLORIDA-PIN': submission.floridaPin,
    'EFFECTIVE-DATE': day(submission.effectiveDate),
    'REQUEST-TYPE': request ? REQUESTS[request] : '',
    'CIC-INTERVENTION': needsWorker ? 'Y' : review.flag(submission.cicIntervention, 'cicIntervention'),
    'SSN-CODE': ssn.code,
    CITIZENSHIP: citizenship.code,
    'MEDICARE-NUMBER': withoutSeparators(submission.medicareNumber),
    'RECEIVES-MEDICAID': review.flag(submission.receivesMedicaid, 'receivesMedicaid'),
    'IV-E-ELIGIBLE': review.flag(submission.ivEEligible, 'ivEEligible'),
    'REMOVAL-END-DATE': day(removal.ended),
    'PLACEMENT-END-DATE': day(submission.placementEndDate),
    RESIDENCE: readAddress(submission, 'residence', review),
    NOTIFICATIONS: readAddress(submission, 'notifications', review),
    COMMENTS: readComments(submission, review),
    ...incomeFields(submission, transaction, review),

    MNCR: { 'TPO-NEXTTR': DRIVERS[action] ?? '', 'TPO-PARMS': submission.floridaCaseNumber },
    CRCC: { ...workerColumns(submission, review), ...placedColumns(submission, review) },
    CRIR: {
      'TPO-CASEC-CHAR': submission.floridaCaseNumber,
      'TPO-N1ST': review.fit(submission.firstName, 15, 'firstName'),
      'TPO-NMI': review.fit(submission.middleInitial.replaceAll('.', ''), 1, 'middleInitial'),
      'TPO-NLST': review.fit(submission.lastName, 15, 'lastName'),
      'TPO-SUFIX': review.fit(submission.suffix.replaceAll('.', ''), 3, 'suffix'),
      'TPO-SSN-CHAR': ssn.number,
      'TPO-DOB-CHAR': day(submission.birthDate),
      'TPO-INDSEX': review.code(GENDER_CODES, submission.gender, 'gender'),
      'TPO-ETHNIC': race.first,
    },
    AIRE: { 'TPO-HISP': review.code(HISPANIC_CODES, submission.hispanic, 'hispanic'), ...race.flags },
    AIIC: { 'TPO-ARRLV-CHAR': transaction.livingArrangement },
    ACFC: {
      'TPO-DTEREM': day(removal.began),
      'TPO-DTEPLA': day(submission.placementBeginDate),
      'TPO-SWPLAC': removal.voluntary,
      'TPO-AMTFUL': boardDollars(submission, review)?.toString().padStart(8, '0') ?? '',
    },
    AIIA: {
      'TPO-POB': toPlainUpper(submission.birthPlace),
      'TPO-SWCPUI': citizenship.isUsCitizen,
      'TPO-DSS5': day(ssn.appliedOn),
    },
    'AIIA-AICZ': { 'TPO-NBRDOC': citizenship.nonCitizenId },
  };
}

function workerColumns(submission: Submission, review: Review): EligibilityValues['CRCC'] {
  if (review.flag(submission.systemGenerated, 'systemGenerated') === 'Y') return {};
  return {
    'TPO-N1ST': review.fit(submission.workerFirstName, 15, 'workerFirstName'),
    'TPO-NLST': review.fit(submission.workerLastName, 15, 'workerLastName'),
  };
}

function placedColumns(submission: Submission, review: Review): EligibilityValues['CRCC'] {
  const provider = readAddress(submission, 'provider', review);
  return {
    'TPO-STNBRP': provider['STREET-NUMBER'],
    'TPO-ADUNITP': provider['STREET-UNIT'],
    'TPO-DIRP': provider.DIRECTION,
    'TPO-STRRP': provider.STREET,
    'TPO-SFXP': provider['STREET-SUFFIX'],
    'TPO-QUADP': provider.QUADRANT,
    'TPO-APTP': provider.APARTMENT,
    'TPO-LINE2P': provider.LINE2,
    'TPO-CITYP': provider.CITY,
    'TPO-STATEP': provider.STATE,
    'TPO-ZIPP-CHAR': provider.ZIP,
    'TPO-PPHONE': provider.PHONE,
  };
}

function incomeFields(submission: Submission, transaction: Transaction, review: Review): EligibilityValues {
  if (transaction.action === 'Change' && submission.income.length === 0) return {};
  const counted = countedIncomes(submission.income, transaction.submittedOn, review);
  if (counted.length > INCOMES_HELD) {
    review.reject(
      'too-many-incomes',
      'income',
      `${counted.length} count, and a record holds ${INCOMES_HELD}`,
    );
  }
  const incomes = counted.map(({ type, start, end, employment }) => ({
    'INCOME-TYPE': review.fit(type, 40, 'incomeType'),
    'INCOME-START-DATE': day(start),
    'INCOME-END-DATE': day(end),
    'EMPLOYER-NAME': review.fit(employment?.employer ?? '', 30, 'employerName'),
    'MONTHLY-AMOUNT': employment?.monthlyCents ?? null,
  }));
  const job = incomes.find((income) => income['MONTHLY-AMOUNT'] !== null);
  return {
    'HAS-INCOME': incomes.length > 0 ? 'Y' : 'N',
    INCOME: incomes,
    AFEQ: { 'TPO-SWEMPL': job ? 'Y' : 'N' },
    'AFEQ-AFEI': job
      ? {
          'TPO-DEMBGN': job['INCOME-START-DATE'],
          'TPO-DEMEND': job['INCOME-END-DATE'],
          'TPO-MAMTHA-CHAR': formatCents(job['MONTHLY-AMOUNT'] ?? 0n).padStart(8, '0'),
          'TPO-EMPLYR': job['EMPLOYER-NAME'],
        }
      : {},
  };
}

/** A symbol pasted into a comment is no reason to keep a child from Medicaid. */
function readComments({ comments }: Submission, review: Review): string {
  const plain = toPlainUpper(comments);
  const sendable = plain.replace(/[^ -~]/gu, '?');
  if (sendable !== plain) review.warn('character', 'comments', 'a character with no plain form is sent as ?');
  return review.fit(sendable, 500, 'comments');
}

function day(date: string | null): string {
  return date === null ? '' : formatDate(date, DAY_PATTERN);
}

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
    review.reject('range', 'birthDate', 'it is after the submission');

  if (action !== 'Change') {
    const ssnCode = submission.ssnCode || submission.ssn || submission.ssnAppliedDate;
    review.require('any action but a change', { firstName, lastName, birthDate, effectiveDate, ssnCode });
  } else if (Object.entries(submission).every(([name, value]) => HEADING.includes(name) || isBlank(value))) {
    review.reject('empty-change', 'action', 'it is a change, and gives nothing that has changed');
  }
}

function isBlank(value: unknown): boolean {
  return value === '' || value === null || (Array.isArray(value) && value.length === 0);
}
