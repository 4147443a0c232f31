import { addDays, formatDate, type Random } from '#sdk/format';
import { defineSample, syntheticPerson } from '../shared/people.js';
import { ACTION_CODES, DAY_PATTERN, LIVING_ARRANGEMENTS, REQUESTS, SSN_CODES } from './formats/codes.js';
import { PROGRAMS } from './formats/program-codes.js';

const FIRST_PERSON_ID = 7_000_001;

function personId(index: number): string {
  return String(FIRST_PERSON_ID + index).padStart(10, '0');
}

function dayAfter(first: string, days: number, random: Random): string {
  return formatDate(addDays(first, random.integer(0, days)), DAY_PATTERN);
}

export const sampleEligibility = defineSample('submission', (random, index) => {
  const child = syntheticPerson(random, index);
  const request = random.pick(['medicaidOnly', 'fosterCare', 'adoption'] as const);
  const removed = dayAfter('2026-01-01', 58, random);
  const employed = random.chance(0.2);
  const job = {
    'INCOME-TYPE': 'EMPLOYMENT',
    'INCOME-START-DATE': dayAfter('2025-06-01', 180, random),
    'EMPLOYER-NAME': 'SAMPLE GROCERY',
    'MONTHLY-AMOUNT': BigInt(random.integer(100_00, 900_00)),
  };
  return {
    'RECORD-TYPE': 'APP',
    'ACTION-CODE': ACTION_CODES.Initial,
    'PERSON-ID': personId(index),
    'CASE-ID': `01${random.digits(8)}`,
    'EFFECTIVE-DATE': removed,
    'REQUEST-TYPE': REQUESTS[request],
    'SSN-CODE': SSN_CODES.Yes,
    CITIZENSHIP: 'C',
    'HAS-INCOME': employed ? 'Y' : 'N',
    INCOME: employed ? [job] : [],
    MNCR: { 'TPO-NEXTTR': 'ASCC' },
    CRCC: { 'TPO-STRRP': child.street, 'TPO-CITYP': 'TAMPA', 'TPO-STATEP': 'FL', 'TPO-ZIPP-CHAR': '33602' },
    CRIR: {
      'TPO-N1ST': child.first,
      'TPO-NMI': child.middleInitial,
      'TPO-NLST': child.last,
      'TPO-SSN-CHAR': child.ssn,
      'TPO-DOB-CHAR': dayAfter('2009-01-01', 5_000, random),
      'TPO-INDSEX': child.sex,
    },
    AIIC: { 'TPO-ARRLV-CHAR': LIVING_ARRANGEMENTS[request] },
    ACFC: { 'TPO-DTEREM': removed },
  };
});

export const sampleReturns = defineSample('result', (random, index) => {
  const type = random.pick(['APP', 'APP', 'CHG', 'CLS', 'FLC']);
  const closure = {
    'PROGRAM-STATUS': 'C',
    'REASON-CODE': '001',
    'REASON-TEXT': 'SAMPLE CLOSURE REASON',
    'CLOSURE-DATE': dayAfter('2026-03-01', 30, random),
  };
  return {
    'RECORD-TYPE': type,
    'PERSON-ID': personId(index),
    'CASE-ID': `01${random.digits(8)}`,
    'FLORIDA-CASE-NUMBER': `1${random.digits(9)}`,
    'FLORIDA-PIN': `9${random.digits(9)}`,
    'MEDICAID-NUMBER': `8${random.digits(9)}`,
    'PROGRAM-CODE': random.pick(
      random.chance(0.8) ? ['MCFE', 'MCFN', 'MCAE', 'MCAN'] : Object.keys(PROGRAMS),
    ),
    'PROGRAM-SEQUENCE': '01',
    'PROGRAM-STATUS': 'O',
    'EFFECTIVE-FROM': dayAfter('2026-01-01', 58, random),
    ...(type === 'CLS' && closure),
  };
});
