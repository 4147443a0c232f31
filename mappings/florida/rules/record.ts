import { formatCents } from '#sdk/format';
import type { Review } from '../../shared/review.js';
import { toPlainUpper } from '../../shared/text.js';
import {
  ACTION_CODES,
  formatDay,
  GENDER_CODES,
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
import { Clearing } from './clearing.js';
import { chooseRemoval } from './request.js';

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
  const clearing = new Clearing(submission, action, review);
  const ssn = readSsn(submission, review);
  const citizenship = readCitizenship(submission, review);
  const race = readRace(submission.race, 'race', review);
  const removal = chooseRemoval(submission, isPostAdoptive, review);

  // Section 1.3.1: a post-adoptive Initial on an existing case always goes to a CIC worker.
  const needsWorker = isPostAdoptive && action === 'Initial' && submission.floridaCaseNumber !== '';
  const hasIncomeNews = action !== 'Change' || submission.income.length > 0 || clearing.has('income');

  return {
    'RECORD-TYPE': transaction.recordType,
    'ACTION-CODE': ACTION_CODES[action],
    'PERSON-ID': submission.personId,
    'CASE-ID': submission.caseId,
    'FLORIDA-PIN': submission.floridaPin,
    'EFFECTIVE-DATE': formatDay(submission.effectiveDate),
    'REQUEST-TYPE': request ? REQUESTS[request] : '',
    'CIC-INTERVENTION': needsWorker ? 'Y' : review.flag(submission.cicIntervention, 'cicIntervention'),
    'SSN-CODE': ssn.code,
    CITIZENSHIP: citizenship.code,
    'MEDICARE-NUMBER': clearing.text('medicareNumber', withoutSeparators(submission.medicareNumber)),
    'RECEIVES-MEDICAID': review.flag(submission.receivesMedicaid, 'receivesMedicaid'),
    'IV-E-ELIGIBLE': review.flag(submission.ivEEligible, 'ivEEligible'),
    'REMOVAL-END-DATE': clearing.day('removal', formatDay(removal.ended)),
    'PLACEMENT-END-DATE': clearing.day('placementEndDate', formatDay(submission.placementEndDate)),
    RESIDENCE: readAddress(submission, 'residence', clearing, review),
    NOTIFICATIONS: readAddress(submission, 'notifications', clearing, review),
    COMMENTS: readComments(submission, review),
    ...(hasIncomeNews && incomeFields(submission, transaction, review)),

    MNCR: { 'TPO-NEXTTR': DRIVERS[action] ?? '', 'TPO-PARMS': submission.floridaCaseNumber },
    CRCC: { ...workerColumns(submission, review), ...placedColumns(submission, clearing, review) },
    CRIR: {
      'TPO-CASEC-CHAR': submission.floridaCaseNumber,
      'TPO-N1ST': review.fit(submission.firstName, 15, 'firstName'),
      'TPO-NMI': clearing.text(
        'middleInitial',
        review.fit(submission.middleInitial.replaceAll('.', ''), 1, 'middleInitial'),
      ),
      'TPO-NLST': review.fit(submission.lastName, 15, 'lastName'),
      'TPO-SUFIX': clearing.text('suffix', review.fit(submission.suffix.replaceAll('.', ''), 3, 'suffix')),
      'TPO-SSN-CHAR': clearing.text('ssn', ssn.number),
      'TPO-DOB-CHAR': formatDay(submission.birthDate),
      'TPO-INDSEX': review.code(GENDER_CODES, submission.gender, 'gender'),
      'TPO-ETHNIC': race.first,
    },
    AIRE: { 'TPO-HISP': review.code(HISPANIC_CODES, submission.hispanic, 'hispanic'), ...race.flags },
    AIIC: { 'TPO-ARRLV-CHAR': transaction.livingArrangement },
    ACFC: {
      'TPO-DTEREM': clearing.day('removal', formatDay(removal.began)),
      'TPO-DTEPLA': clearing.day('placementBeginDate', formatDay(submission.placementBeginDate)),
      'TPO-SWPLAC': removal.voluntary,
      'TPO-AMTFUL': clearing.text(
        'boardRate',
        boardDollars(submission, review)?.toString().padStart(8, '0') ?? '',
      ),
    },
    AIIA: {
      'TPO-POB': clearing.text('birthPlace', toPlainUpper(submission.birthPlace)),
      'TPO-SWCPUI': citizenship.isUsCitizen,
      'TPO-DSS5': clearing.day('ssnAppliedDate', formatDay(ssn.appliedOn)),
    },
    'AIIA-AICZ': { 'TPO-NBRDOC': clearing.text('nonCitizenId', citizenship.nonCitizenId) },
  };
}

function workerColumns(submission: Submission, review: Review): EligibilityValues['CRCC'] {
  if (review.flag(submission.systemGenerated, 'systemGenerated') === 'Y') return {};
  return {
    'TPO-N1ST': review.fit(submission.workerFirstName, 15, 'workerFirstName'),
    'TPO-NLST': review.fit(submission.workerLastName, 15, 'workerLastName'),
  };
}

function placedColumns(
  submission: Submission,
  clearing: Clearing,
  review: Review,
): EligibilityValues['CRCC'] {
  const provider = readAddress(submission, 'provider', clearing, review);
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
    'INCOME-START-DATE': formatDay(start),
    'INCOME-END-DATE': formatDay(end),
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
