import { addDays, formatDate, type Random, type RecordToWrite } from '#sdk/format';
import { syntheticPerson } from '../../shared/people.js';
import { DAY_FORM } from '../conventions.js';
import { dayIn } from './draws.js';

export function* sampleAccountCodes(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    const year = random.integer(2015, 2025);
    yield {
      type: 'code',
      values: {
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
      },
    };
  }
}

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
  const day = (days: number): string => formatDate(addDays(began, days), DAY_FORM);
  const [weekly, earned] = [BigInt(random.integer(200, 900)), BigInt(random.integer(0, 150))];
  const employer = random.digits(8);
  const byType = {
    claimant: {
      'UCR-CLAIMANT-LNAME': person.last,
      'UCR-CLAIMANT-FNAME': person.first,
      'UCR-CLAIMANT-MI': person.middleInitial,
      'UCR-CLAIMANT-ADDR': `${person.street} ${person.city} ${person.state}`,
      'UCR-ZIP': `${person.zip}0000`,
      'UCR-DOB': formatDate(person.born, DAY_FORM),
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
