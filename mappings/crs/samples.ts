import { addDays, formatDate, syntheticSsn, type Random, type RecordToWrite } from '#sdk/format';
import { defineSample, syntheticPerson, type SyntheticPerson } from '../shared/people.js';
import { DAY_PATTERN } from './formats/conventions.js';

/** Ids depend on the index alone, so that samples of the several formats describe the same clients. */
const clientId = (index: number): string => String(index + 1).padStart(9, '0');

const assistanceUnit = (index: number): string => String(4_100_000 + index).padStart(9, '0');

const obligationId = (index: number): string => `${assistanceUnit(index)}101`;

function dayIn(random: Random, year: number, form = DAY_PATTERN): string {
  return formatDate(addDays(`${year}-01-01`, random.integer(0, 364)), form);
}

function centsUpTo(random: Random, most: number): bigint {
  return BigInt(random.integer(1_00, most));
}

function fullName({ first, middleInitial, last }: SyntheticPerson): string {
  return `${last}, ${first} ${middleInitial}`;
}

const RUN_DATE = '20260102';
/** What IN-ACE-SUM-REC-AMT can hold. */
const LARGEST_REFERRAL_TOTAL = 99_999_999_99;

export function* sampleReferrals(random: Random, count: number): Iterable<RecordToWrite> {
  const largest = Math.min(4000_00, Math.floor(LARGEST_REFERRAL_TOTAL / count));
  for (let index = 0; index < count; index++) {
    const person = syntheticPerson(random, index);
    const overpaid = centsUpTo(random, largest);
    yield {
      type: 'referral',
      values: {
        'IN-ACE-AU-ID': assistanceUnit(index),
        'IN-ACE-ADDR-LINE-1': person.street,
        'IN-ACE-CITY': person.city,
        'IN-ACE-STATE': person.state,
        'IN-ACE-ZIP': person.zip,
        'IN-ACE-PGM-CODE': 'FS',
        'IN-ACE-CSO': random.digits(3),
        'IN-ACE-OVERPAY-AMT': overpaid,
        'IN-ACE-FS-FED-AMT': overpaid,
        'IN-ACE-FS-ST-AMT': 0n,
        'IN-ACE-BEG-DATE': dayIn(random, 2023),
        'IN-ACE-END-DATE': dayIn(random, 2024),
        'IN-ACE-OP-LETTER-DATE': dayIn(random, 2025),
        'IN-ACE-CLIENT-ID-INFO': [
          {
            'IN-ACE-CLI-ID': clientId(index),
            'IN-ACE-CLI-SSN': person.ssn,
            'IN-ACE-CLI-FNAME': person.first,
            'IN-ACE-CLI-MNAME': person.middleInitial,
            'IN-ACE-CLI-LNAME': person.last,
            'IN-ACE-CLI-DOB': formatDate(person.born, DAY_PATTERN),
            'IN-ACE-CLI-SEX': person.sex,
          },
        ],
      },
    };
  }
  yield { type: 'summary', values: { 'IN-ACE-SUM-PROCESS-DATE': RUN_DATE } };
}

export function* sampleRecoupments(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    const person = syntheticPerson(random, index);
    yield {
      type: random.chance(0.1) ? 'cancel' : 'recoupment',
      values: {
        'ARMS-RECOUP-INFO-AU-ID': assistanceUnit(index),
        'ARMS-RECOUP-CSO': random.digits(3),
        'ARMS-RECOUP-INFO-PGM-CD': 'FS',
        'ARMS-RECOUP-INFO-ISS-NUM': random.digits(10),
        'ARMS-RECOUP-INFO-BNFT-CC': '20',
        'ARMS-RECOUP-INFO-BNFT-YY': '26',
        'ARMS-RECOUP-INFO-BNFT-MM': '01',
        'ARMS-RECOUP-INFO-BNFT-DD': '01',
        'ARMS-RECOUP-INFO-PMT-STD-AMT': 291_00n,
        'ARMS-RECOUP-INFO-LAST-NAME': person.last,
        'ARMS-RECOUP-INFO-FIRST-INIT': person.first.charAt(0),
        'ARMS-RECOUP-INFORMATION': [
          { 'ARMS-RECOUP-INFO-RECOUP-CD': '01', 'ARMS-RECOUP-INFO-RECOUP-AMT': centsUpTo(random, 60_00) },
          { 'ARMS-RECOUP-INFO-RECOUP-AMT': 0n },
        ],
        'ARMS-RECOUP-INFO-CL-DATA': [
          { 'ARMS-RECOUP-INFO-CL-ID': clientId(index), 'ARMS-RECOUP-INFO-SSN': person.ssn },
        ],
      },
    };
  }
  yield { type: 'summary', values: { 'ARMS-RECOUP-SUM-PROCES-DT': RUN_DATE } };
}

export function* sampleExpungements(random: Random, count: number): Iterable<RecordToWrite> {
  yield { type: 'header', values: { 'HEADER-RUN-DATE': RUN_DATE } };
  for (let index = 0; index < count; index++) {
    const { first, middleInitial, last, ssn } = syntheticPerson(random, index);
    const id = clientId(index);
    yield {
      type: 'detail',
      values: {
        'DETAIL-ACES-ID-1': id.slice(0, 3),
        'DETAIL-ACES-ID-2': id.slice(3, 6),
        'DETAIL-ACES-ID-3': id.slice(6),
        'DETAIL-FIRST-NAME': first,
        'DETAIL-MIDDLE': middleInitial,
        'DETAIL-LAST-NAME': last,
        'DETAIL-AU-ID': assistanceUnit(index),
        'DETAIL-SSN-1': ssn.slice(0, 3),
        'DETAIL-SSN-2': ssn.slice(3, 5),
        'DETAIL-SSN-3': ssn.slice(5),
        'DETAIL-AMOUNT-EXPUNGED': centsUpTo(random, 300_00),
        'DETAIL-EXPUNGING-DATE': dayIn(random, 2025),
      },
    };
  }
  yield { type: 'trailer', values: { 'TRAILER-RUN-DATE': RUN_DATE } };
}

export const sampleActiveClients = defineSample('client', (_random, index) => ({
  'WS-OUT-SSN': syntheticSsn(index),
  'WS-OUT-CLI-ID': clientId(index),
}));

export function* sampleRecoupmentRequests(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    const person = syntheticPerson(random, index);
    yield {
      type: 'request',
      values: {
        'CRS-TO-ACES-REC-TYPE-CD': random.pick(['A', 'C', 'D']),
        'CRS-TO-ACES-RECOUP-AU-ID': assistanceUnit(index),
        'CRS-TO-ACES-VOL-RECOUP-AMT': 0n,
        'CRS-TO-ACES-OBLIG-ID': obligationId(index),
        'CRS-TO-ACES-OBLIG-AMT': centsUpTo(random, 4000_00),
        'CRS-TO-ACES-ORIG-OP-LTR-DT': dayIn(random, 2025),
        'CRS-TO-ACES-CL-ID': clientId(index),
        'CRS-TO-ACES-CSO': random.digits(2),
        'CRS-TO-ACES-GRANT-NAME': fullName(person),
        'CRS-TO-ACES-RESP-PARTY': fullName(person),
        'CRS-TO-ACES-CLI-SSN': person.ssn,
      },
    };
  }
  yield { type: 'summary', values: { 'CRS-TO-ACES-SUMRY-PRCS-DT': RUN_DATE } };
}

export const sampleClientUpdates = defineSample('update', (random, index) => {
  const person = syntheticPerson(random, index);
  return {
    'P43-CL-ID-NUM': clientId(index),
    'P43-CL-LAST-NAME': person.last,
    'P43-CL-MID-INIT': person.middleInitial,
    'P43-CL-FIRST-NAME': person.first,
    'P43-CL-DOB-DT': formatDate(person.born, DAY_PATTERN),
    'P43-CL-SSN-NUM': person.ssn,
    'P43-AU-HOH-STRT-1-ADDR': person.street,
    'P43-AU-HOH-CTY-ADDR': person.city,
    'P43-AU-HOH-ST-CD': person.state,
    'P43-AU-HOH-ZIP-ADDR': person.zip,
    'P43-AU-NUM': assistanceUnit(index),
    'P43-AU-PROG-CD': 'FS',
    'P43-AU-CURR-CSO': random.digits(3),
    'P43-AU-STS-DT': dayIn(random, 2025),
    'P43-AU-TEL-NUM': person.phone,
  };
});

export const sampleObligations = defineSample('obligation', (random, index) => {
  const balance = centsUpTo(random, 4000_00);
  return {
    'WS-OBL-SSN': syntheticSsn(index),
    'WS-OBL-ID': obligationId(index),
    'WS-OBL-ORIG-CSO': random.digits(3),
    'WS-OBL-LIEN': '00',
    'WS-OBL-ORIG-AMT': balance + centsUpTo(random, 500_00),
    'WS-OBL-PRIN-BAL': balance,
    'WS-OBL-INT-BAL': 0n,
    'WS-OBL-INT-PD': 0n,
    'WS-OBL-WRITE-OFF-AMT': 0n,
    'WS-OBL-CUR-BAL': balance,
    'WS-OBL-BEG-MO-BAL': balance,
    'WS-OBL-BEG-QA-BAL': balance,
    'WS-OBL-BEG-YR-BAL': balance,
    'WS-OBL-30-DAYS': 0n,
    'WS-OBL-60-DAYS': 0n,
    'WS-OBL-90-DAYS': 0n,
    'WS-OBL-120-PLUS': balance,
    'WS-OBL-ACES-PGM-CODE': 'FS',
    'WS-OBL-BEG-DATE': dayIn(random, 2021),
    'WS-OBL-END-DATE': dayIn(random, 2022),
    'WS-OBL-OVERPAY-LETTER': dayIn(random, 2023),
    'WS-OBL-TYPE': '202',
    'WS-OBL-REASON': '250',
  };
});

export const sampleRelations = defineSample('relation', (random, index) => ({
  'WS-COB-SSN': syntheticSsn(index),
  'WS-COB-OBL-ID': obligationId(index),
  'WS-COB-OCC-DATE': dayIn(random, 2021),
  'WS-COB-SRVD-DATE': dayIn(random, 2024),
  'WS-COB-AE-RECOUP': 0n,
  'WS-COB-REPAY-AMT': 0n,
  'WS-COB-FTROP-CC': '20',
  'WS-COB-FTROP-YY': '25',
  'WS-COB-FTROP-CERT-FLAG': random.chance(0.8) ? 'Y' : 'N',
}));

export const sampleSspsDetail = defineSample('detail', (random, index) => ({
  'WS-OBAC-OBLIGATION-ID': obligationId(index),
  'WS-OBAC-SERVICE-CODE': random.digits(5),
  'WS-OBAC-ORG-INDEX': random.digits(4),
  'WS-OBAC-OBL-AMOUNT': centsUpTo(random, 4000_00),
  'WS-SSP-SYS-DATE': dayIn(random, 2025),
}));

export const sampleTransactions = defineSample('transaction', (random, index) => {
  const day = dayIn(random, 2025);
  return {
    'WS-POS-IDENT': obligationId(index),
    'WS-POS-BATCH-DATE': day,
    'WS-POS-BATCH-NUM': random.digits(4),
    'WS-POS-DESC': 'PAYMENT',
    'WS-POS-AMOUNT': -centsUpTo(random, 200_00),
    'WS-POS-TRANS-DATE': day,
    'WS-POS-INPUT-DATE': day,
  };
});

/** The client of `syntheticPerson(random, index)`, owing up to $4,000; about one in ten owes under $50. */
export function sampleClient(random: Random, index: number) {
  const person = syntheticPerson(random, index);
  const balance = BigInt(random.chance(0.1) ? random.integer(0, 49_99) : random.integer(50_00, 4000_00));
  return {
    'WS-CLI-SSN-NO': person.ssn,
    'WS-CLI-ACES-CLI-ID': clientId(index),
    'WS-CLI-DOB': formatDate(person.born, 'yyyyMMdd'),
    'WS-CLI-SEX': person.sex,
    'WS-CLI-LANGUAGE': 'EN',
    'WS-CLI-NUM-IN-HOUSEHOLD': BigInt(random.integer(1, 6)),
    'WS-CLI-NAME-1': fullName(person),
    'WS-ADDR1-STREET-1': person.street,
    'WS-ADDR1-CITY': person.city,
    'WS-ADDR1-STATE': person.state,
    'WS-ADDR1-ZIP': person.zip,
    'WS-CLI-PHONE': person.phone,
    'WS-CLI-BAL-DUE': balance,
    'WS-CLI-FTROP-CC': '00',
    'WS-CLI-FTROP-YY': '00',
    'WS-CLI-PA-CSO': '000',
    'WS-CLI-FS-CSO': random.digits(3),
    'WS-CLI-LIEN': 0n,
    'WS-CLI-FIP-OB': 0n,
    'WS-CLI-TOT-CLI-BAL': balance,
  };
}

export const sampleClients = defineSample('client', sampleClient);

const BATCH_LINES = 50;

export function* sampleCash(random: Random, count: number): Iterable<RecordToWrite> {
  for (let first = 0; first < count; first += BATCH_LINES) {
    const batch = String((first / BATCH_LINES + 1) % 1000).padStart(3, '0');
    yield { type: 'header', values: { 'CV-DOCUMENT-DATE': '010226', 'CV-A8-NUM': batch } };
    for (let index = first; index < Math.min(first + BATCH_LINES, count); index++) {
      const person = syntheticPerson(random, index);
      yield {
        type: 'detail',
        values: {
          'CV-CRJNUM': `CR${batch}`,
          'CV-LINENUM': String(index - first + 1).padStart(3, '0'),
          'CV-PAYMENTFROM': fullName(person),
          'CV-SSN': person.ssn,
          'CV-NAME': person.last,
          'CV-PMTTYPE': 'PMT',
          'CV-CRJ-AMOUNT': centsUpTo(random, 200_00),
          'CV-OBL-ID': obligationId(index),
        },
      };
    }
  }
}

export const sampleLottery = defineSample('debtor', (random, index) => {
  const person = syntheticPerson(random, index);
  return {
    'OUTPUT-SSN': person.ssn,
    'OUTPUT-CFS-CASENUM': 'CRS',
    'OUTPUT-CLIENT-NAME': fullName(person),
    'OUTPUT-RUN-DATE': '20260102',
  };
});

export const sampleNoticeText = defineSample('notice-text', (random, index) => {
  const person = syntheticPerson(random, index);
  return {
    'NOTC-CLI-NAME': fullName(person),
    'NOTC-ACCOUNT-NBR-1': assistanceUnit(index),
    'NOTC-CLI-ADDR-1': person.street,
    'NOTC-CLI-CITY': person.city,
    'NOTC-CLI-STATE': person.state,
    'NOTC-CLI-ZIP': person.zip,
    'NOTC-CLI-SSN': person.ssn.replace(/(...)(..)/, '$1-$2-'),
    'NOTC-OVPYMT-LTR-DATE': dayIn(random, 2025, 'MM/dd/yy'),
    'NOTC-ACCOUNT-BAL': centsUpTo(random, 4000_00),
  };
});

export function* sampleNotices(random: Random, count: number): Iterable<RecordToWrite> {
  for (const { values } of sampleNoticeText(random, count)) {
    yield {
      type: 'notice',
      values: { 'NOTC-TYPE': random.pick(['POWD1', 'OWD1', 'WAGE', 'NOD']), ...values },
    };
  }
}

export const sampleAccountCodes = defineSample('code', (random, index) => {
  const year = random.integer(2015, 2025);
  return {
    'ROW-ID': String((index + 1) % 1_000_000).padStart(6, '0'),
    'SERVICE-CODE': `0${random.digits(4)}`,
    'REASON-CODE': random.pick(['A', 'B', 'C']),
    'SOURCE-OF-FUNDS': String(random.integer(1, 9)),
    'EFF-BGN-DATE': `${year}0701`,
    'EFF-END-DATE': `${year + 2}0630`,
    FUND: '001',
    APPN: `A${random.digits(2)}`,
    PROGIDX: `A${random.digits(4)}`,
    SO: 'NB',
    SSO: random.digits(4),
    ALLOC: random.digits(4),
  };
});

export function* sampleEmploymentMatch(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0, left = count; left > 0; index++) {
    const records = unemploymentClaim(random, index).slice(0, left);
    left -= records.length;
    yield* records;
  }
}

/** A claimant, the benefit year, and the payment and earnings of its first week. */
function unemploymentClaim(random: Random, index: number): RecordToWrite[] {
  const person = syntheticPerson(random, index);
  const began = dayIn(random, 2025, 'yyyy-MM-dd');
  const day = (days: number): string => formatDate(addDays(began, days), DAY_PATTERN);
  const weekly = BigInt(random.integer(200, 900));
  const earned = BigInt(random.integer(0, 150));
  const employer = random.digits(8);
  const byType = {
    claimant: {
      'UCR-CLAIMANT-LNAME': person.last,
      'UCR-CLAIMANT-FNAME': person.first,
      'UCR-CLAIMANT-MI': person.middleInitial,
      'UCR-CLAIMANT-ADDR': `${person.street} ${person.city} ${person.state}`,
      'UCR-ZIP': `${person.zip}0000`,
      'UCR-DOB': formatDate(person.born, DAY_PATTERN),
      'UCR-SEX': person.sex,
    },
    benefit: {
      'UCB-EFFECTIVE-DATE': day(0),
      'UCB-END-DATE': day(363),
      'UCB-NEW-BENEF-AMT': weekly * 26n * 100n,
      'UCB-BASE-PERIOD-EMPLOYER': employer,
      'UCB-BPE-SEP-DATE-1': day(-7),
      'UCB-EMPR-NAME': 'EXAMPLE LUMBER CO',
    },
    payment: {
      'UCP-BENEF-WK-ENDING': day(6),
      'UCP-WEEKLY-BENEF-AMT': weekly * 100n,
      'UCP-WARRANT-NBR': random.digits(10),
      'UCP-ISSUE-DATE': day(9),
      'UCP-CHECK-AMOUNT': weekly - earned,
      'UCP-PAYMENT': weekly - earned,
      'UCP-EARNINGS': earned * 100n,
    },
    earnings: {
      'UCE-EFFECTIVE-DATE': day(0),
      'UCE-BENEFIT-WEEK-ENDING': day(6),
      'UCE-EARNINGS-AMT': earned * 100n,
      'UCE-EARNINGS-EMPLOYER': employer,
      'UCE-EMPLOYER-NAME': 'EXAMPLE LUMBER CO',
    },
  };
  return Object.entries(byType).map(([type, values]) => ({
    type,
    values: { 'WS-UC-SSN': person.ssn, ...values },
  }));
}
