import { addDays, formatDate, type Random, type RecordToWrite, type Values } from '#sdk/format';
import { syntheticPerson, type SyntheticPerson } from '../shared/people.js';

function intercept({ ssn, last, first }: SyntheticPerson, details: Values): RecordToWrite {
  const values = {
    'RECORD-TYPE': 'I',
    'AGENCY-CODE': '1234',
    SSN: ssn,
    'LAST-NAME': last,
    'FIRST-NAME': first,
    'PROGRAM-CODE': 'FS',
  };
  return { type: 'intercept', values: { ...values, ...details } };
}

export function* sampleIntercepts(random: Random, count: number): Iterable<RecordToWrite> {
  for (let index = 0; index < count; index++) {
    yield intercept(syntheticPerson(random, index), {
      'INTERCEPT-ID': String(500_000_001 + index),
      AMOUNT: BigInt(random.integer(50_00, 900_00)),
      'EFFECTIVE-DATE': '20260112',
      'NOTICE-DATE': '20260116',
      APPEAL: random.pick(['', '', '', 'W', 'R']),
    });
  }
}

/** The demo's intercepts. The time to appeal has run out for all of them, but the first is under appeal. */
export function demoIntercepts(
  random: Random,
  now: string,
  debtors: readonly { readonly person: SyntheticPerson }[],
): RecordToWrite[] {
  return debtors.map(({ person }, index) =>
    intercept(person, {
      'INTERCEPT-ID': `5${random.digits(8)}`,
      AMOUNT: BigInt(random.integer(50_00, 150_00)),
      'EFFECTIVE-DATE': formatDate(addDays(now, -45), 'yyyyMMdd'),
      'NOTICE-DATE': formatDate(addDays(now, -40), 'yyyyMMdd'),
      APPEAL: index === 0 ? 'R' : '',
    }),
  );
}
