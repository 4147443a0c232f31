import type { Random, RecordToWrite } from '#sdk/format';
import { syntheticPerson } from '../../shared/people.js';
import { assistanceUnit, centsUpTo, dayIn, fullName, obligationId } from './draws.js';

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

export function* sampleLottery(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    const person = syntheticPerson(random, index);
    yield {
      type: 'debtor',
      values: {
        'OUTPUT-SSN': person.ssn,
        'OUTPUT-CFS-CASENUM': 'CRS',
        'OUTPUT-CLIENT-NAME': fullName(person),
        'OUTPUT-RUN-DATE': '20260102',
      },
    };
  }
}

export function* sampleNoticeText(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    const person = syntheticPerson(random, index);
    yield {
      type: 'notice-text',
      values: {
        'NOTC-CLI-NAME': fullName(person),
        'NOTC-ACCOUNT-NBR-1': assistanceUnit(index),
        'NOTC-CLI-ADDR-1': person.street,
        'NOTC-CLI-CITY': person.city,
        'NOTC-CLI-STATE': person.state,
        'NOTC-CLI-ZIP': person.zip,
        'NOTC-CLI-SSN': person.ssn.replace(/(...)(..)/, '$1-$2-'),
        'NOTC-OVPYMT-LTR-DATE': dayIn(random, 2025, 'MM/dd/yy'),
        'NOTC-ACCOUNT-BAL': centsUpTo(random, 4000_00),
      },
    };
  }
}

export function* sampleNotices(random: Random, count: number): Iterable<RecordToWrite> {
  for (const { values } of sampleNoticeText(random, count)) {
    yield {
      type: 'notice',
      values: { 'NOTC-TYPE': random.pick(['POWD1', 'OWD1', 'WAGE', 'NOD']), ...values },
    };
  }
}
