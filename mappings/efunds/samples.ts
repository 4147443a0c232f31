import { addDays, formatDate, type Random, type RecordToWrite } from '#sdk/format';
import { syntheticPerson } from '../shared/people.js';
import {
  CARD_ISSUES,
  CASE_ACTIONS,
  DAY_PATTERN,
  HEAD_OF_HOUSEHOLD,
  headerValues,
} from './formats/conventions.js';

const SAMPLE_TIME = '2026-02-27T21:00:00';
const FIRST_CASE_ID = 900_000_001;

/** Samples and the demo number their cases alike, so that their files describe the same households. */
export function sampleCaseId(index: number): string {
  return String(FIRST_CASE_ID + index);
}

function firstHeader(now: string): RecordToWrite {
  return { type: 'header', values: headerValues(now, 1, 'NC') };
}

export function* sampleCases(random: Random, count: number): Iterable<RecordToWrite> {
  yield firstHeader(SAMPLE_TIME);
  for (let index = 0; index < count; index++) {
    const head = syntheticPerson(random, index);
    const isNew = random.chance(0.7);
    const values = {
      ACTION: isNew ? CASE_ACTIONS.add : CASE_ACTIONS.update,
      'CASE-ID': sampleCaseId(index),
      CARDHOLDER: HEAD_OF_HOUSEHOLD,
      SSN: head.ssn,
      TELEPHONE: head.phone,
      'FIRST-NAME': head.first,
      'MIDDLE-INITIAL': head.middleInitial,
      'LAST-NAME': head.last,
      'ADDRESS-1': head.street,
      CITY: 'RALEIGH',
      STATE: 'NC',
      ZIP: '276030000',
      COUNTY: '092',
      'BIRTH-DATE': formatDate(head.born, DAY_PATTERN),
      'FOOD-ACCESS': 'Y',
      'CARD-ISSUE': isNew ? CARD_ISSUES.tonight : CARD_ISSUES.none,
      'CARD-DATE': isNew ? formatDate(SAMPLE_TIME, DAY_PATTERN) : '',
      'ISSUANCE-TYPE': '9',
      'TREATMENT-CENTER': 'N',
    };
    yield { type: 'cardholder', values };
  }
}

export function* sampleBenefits(random: Random, count: number): Iterable<RecordToWrite> {
  yield firstHeader(SAMPLE_TIME);
  for (let index = 0; index < count; index++) {
    const values = {
      'CASE-ID': sampleCaseId(index),
      'ISSUANCE-ID': String(index + 1),
      PART: 1n,
      'BENEFIT-TYPE': 'REG',
      'BENEFIT-MONTH': '202603',
      AMOUNT: BigInt(random.integer(23, 975)) * 100n,
      'AVAILABLE-DATE': formatDate(addDays('2026-03-03', 2 * random.integer(0, 9)), DAY_PATTERN),
      'AUTHORIZED-DATE': formatDate(SAMPLE_TIME, DAY_PATTERN),
    };
    yield { type: 'benefit', values };
  }
}

/** Every fifth record is a repayment. */
export function* sampleExpungements(
  random: Random,
  count: number,
  now = SAMPLE_TIME,
): Iterable<RecordToWrite> {
  yield firstHeader(now);
  for (let index = 0; index < count; index++) {
    const client = syntheticPerson(random, index);
    const values = {
      'CASE-ID': sampleCaseId(index),
      'CLIENT-ID': random.digits(9),
      SSN: client.ssn,
      'FIRST-NAME': client.first,
      'MIDDLE-INITIAL': client.middleInitial,
      'LAST-NAME': client.last,
      AMOUNT: BigInt(random.integer(1, 400_00)),
      'TRANSACTION-DATE': formatDate(addDays(now, -random.integer(1, 25)), DAY_PATTERN),
      'PROGRAM-CODE': '01',
      'FUNDING-SOURCE': 'F',
      'TRANSACTION-ID': String(index + 1).padStart(12, '0'),
    };
    yield { type: index % 5 === 4 ? 'repayment' : 'expungement', values };
  }
}
