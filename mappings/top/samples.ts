import { addDays, formatDate, type Random, type RecordToWrite, type Values } from '#sdk/format';
import { defineSample, syntheticPerson, type SyntheticPerson } from '../shared/people.js';
import { OFFSET, REVERSAL, TOP_DAY } from './formats/conventions.js';

/** A synthetic debtor, under the field names that TOP's layouts share. */
function sampleDebtor(random: Random, index: number) {
  const person = syntheticPerson(random, index);
  return {
    person,
    key: { 'AGENCY-ID': 'FS', 'SITE-ID': 'WA', 'DEBT-NUMBER': `${String(index + 1).padStart(9, '0')}101` },
    name: { 'LAST-NAME': person.last, 'FIRST-NAME': person.first, 'MIDDLE-INITIAL': person.middleInitial },
    address: { 'ADDRESS-1': person.street, CITY: person.city, STATE: person.state, 'ZIP-CODE': person.zip },
  };
}

export function* sampleUpdates(random: Random, count: number): Iterable<RecordToWrite> {
  const records = endlessUpdates(random);
  for (let made = 0; made < count; made++) yield records.next().value;
}

function* endlessUpdates(random: Random): Generator<RecordToWrite, never> {
  for (let index = 0; ; index++) {
    const { person, key, name, address } = sampleDebtor(random, index);
    const add = { ...key, ACTION: 'A' };
    const alias = { ...add, 'SEQUENCE-NUMBER': '00', 'EFFECTIVE-DATE': '20250303' };
    const debt = { 'DELINQUENCY-DATE': '20240214', 'DEBT-TYPE': 'FS', 'INDIVIDUAL-OR-BUSINESS': 'I' };
    const AMOUNT = BigInt(random.integer(25_00, 4000_00));
    yield { type: 'debt', values: { ...add, ...name, ...debt, TIN: person.ssn, AMOUNT } };
    yield { type: 'address', values: { ...add, ...address } };
    if (index % 10 !== 0) continue;
    yield { type: 'alias-address', values: { ...alias, ...address, 'ADDRESS-1': 'PO BOX 1' } };
    yield { type: 'alias-name', values: { ...alias, ...name, 'LAST-NAME': 'ALIAS' } };
    yield { type: 'bypass', values: { ...add, 'BYPASS-INDICATOR': 'SAL' } };
  }
}

export const sampleMissingAddresses = defineSample('debtor', (random, index) => {
  const { person, key, name } = sampleDebtor(random, index);
  return { ...key, ...name, TIN: person.ssn };
});

export const sampleAddressRequests = defineSample('request', (random, index) => {
  const { person, key, name } = sampleDebtor(random, index);
  const AMOUNT = BigInt(random.integer(25_00, 4000_00));
  return { ...key, ...name, TIN: person.ssn, AMOUNT, 'DEBT-TYPE': 'FS' };
});

/** A synthetic offset, with a fee of $17.00. */
function sampleOffset(
  person: SyntheticPerson,
  offset: { readonly debt: string; readonly cents: bigint; readonly day: string; readonly trace: string },
): Values {
  const year = offset.day.slice(0, 4);
  const week = Math.ceil(Number(formatDate(offset.day, 'DDD')) / 7);
  return {
    'TYPE-INDICATOR': OFFSET,
    'AGENCY-ID': 'FS',
    'SITE-ID': 'WA',
    TIN: `0${person.ssn}`,
    AMOUNT: offset.cents,
    'ORIGINAL-OFFSET-YEAR': '0000',
    'INDIVIDUAL-OR-BUSINESS': '1',
    'LAST-NAME': person.last,
    'FIRST-NAME': person.first,
    'DEBT-NUMBER': offset.debt,
    'PAYMENT-STATUS': '0',
    'PAYEE-NAME': `${person.first} ${person.last}`,
    'ADDRESS-1': person.street,
    'ADDRESS-2': `${person.city} ${person.state}`,
    'ZIP-CODE': person.zip,
    'TOP-NAME-CONTROL': person.last.replace(/\W/g, '').slice(0, 4),
    'OFFSET-CYCLE': year + String(week).padStart(2, '0'),
    'EFFECTIVE-DATE': formatDate(offset.day, TOP_DAY),
    'OFFSET-YEAR': year,
    'TRACE-NUMBER': offset.trace,
    FEE: 17_00n,
    'CLOSING-AGENCY-ID': 'FS',
  };
}

/** The whole of a synthetic offset, given back. */
function sampleReversal(offset: Values): Values {
  return {
    ...offset,
    'TYPE-INDICATOR': REVERSAL,
    'ORIGINAL-OFFSET-YEAR': offset['OFFSET-YEAR'],
    'REVERSAL-INDICATOR': 'F',
    'PAYMENT-STATUS': '',
    'PAYEE-NAME': '',
    'ADDRESS-1': '',
    'ADDRESS-2': '',
    'ZIP-CODE': '',
    'TOP-NAME-CONTROL': '',
  };
}

export const sampleCollections = defineSample('collection', (random, index) => {
  const { person, key } = sampleDebtor(random, index);
  const offset = sampleOffset(person, {
    debt: key['DEBT-NUMBER'],
    cents: BigInt(random.integer(25_00, 2000_00)),
    day: '2026-03-04',
    trace: String(100_000_001 + index),
  });
  return random.chance(0.1) ? sampleReversal(offset) : offset;
});

interface DemoDebtor {
  readonly person: SyntheticPerson;
  readonly debts: readonly { readonly id: string }[];
}

/** The demo's collections: an offset of each debt, and a reversal of the first offset. */
export function demoCollections(
  random: Random,
  now: string,
  debtors: readonly DemoDebtor[],
): RecordToWrite[] {
  const offsets = debtors.flatMap(({ person, debts }) =>
    debts.map(({ id }) =>
      sampleOffset(person, {
        debt: id,
        cents: BigInt(random.integer(25_00, 100_00)),
        day: addDays(now, -1),
        trace: `1${random.digits(8)}`,
      }),
    ),
  );
  const reversals = offsets.slice(0, 1).map(sampleReversal);
  return [...offsets, ...reversals].map((values) => ({ type: 'collection', values }));
}
