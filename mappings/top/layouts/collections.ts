import {
  date,
  defineFormat,
  digits,
  filler,
  formatDate,
  number,
  record,
  text,
  type Issue,
  type ValuesIn,
} from '#sdk/format';
import type { SyntheticPerson } from '../../shared/people.js';
import { personal, TOP_ASSUMPTIONS, TOP_DAY, TOP_FORMAT } from './conventions.js';
import { sampleDebtor } from './samples.js';

export const OFFSET = '1';
export const REVERSAL = '0';
export const BUSINESS = '2';

const required = true;

export const collectionRecord = record(
  'collection',
  [
    text('TYPE-INDICATOR', 1, { required, oneOf: [OFFSET, REVERSAL] }),
    text('AGENCY-ID', 2, { required }),
    text('SITE-ID', 2, { required }),
    digits('TIN', 10, {
      ...personal,
      required,
      rules: [{ pattern: '0\\d{9}', called: 'a zero and then nine digits' }],
    }),
    number('AMOUNT', '9(10)V99', { required }),
    digits('ORIGINAL-OFFSET-YEAR', 4),
    text('INDIVIDUAL-OR-BUSINESS', 1, { oneOf: ['1', BUSINESS] }),
    text('REVERSAL-INDICATOR', 1, { oneOf: ['F', 'P'] }),
    text('LAST-NAME', 20, { ...personal, description: "A business's name runs on into FIRST-NAME." }),
    text('FIRST-NAME', 15, personal),
    text('DEBT-NUMBER', 18, { required, rules: [{ leftJustified: true }] }),
    text('PAYMENT-STATUS', 1, { oneOf: ['0', '2'] }),
    text('PAYEE-NAME', 35, personal),
    text('ADDRESS-1', 35, personal),
    text('ADDRESS-2', 25, personal),
    text('ZIP-CODE', 9, personal),
    text('COUNTRY', 3),
    text('TOP-NAME-CONTROL', 4, personal),
    digits('OFFSET-CYCLE', 6, { required }),
    date('EFFECTIVE-DATE', TOP_DAY, { required }),
    digits('OFFSET-YEAR', 4),
    text('TRACE-NUMBER', 10),
    text('PAYMENT-TYPE', 6),
    text('AGENCY-NAME-CONTROL', 4, personal),
    number('FEE', '9(3)V99'),
    text('INJURED-SPOUSE', 1, { oneOf: ['Y'] }),
    filler(6),
    text('CLOSING-AGENCY-ID', 2, { required }),
  ],
  {
    check(values): Issue[] {
      if (values['TYPE-INDICATOR'] !== OFFSET || values['REVERSAL-INDICATOR'] === '') return [];
      const message = 'must be blank in an offset';
      return [{ severity: 'error', code: 'offset-or-reversal', field: 'REVERSAL-INDICATOR', message }];
    },
  },
);

export type CollectionValues = ValuesIn<typeof collectionRecord>;

/** A synthetic offset, with a fee of $17.00. */
export function sampleOffset(
  person: SyntheticPerson,
  offset: { readonly debt: string; readonly cents: bigint; readonly day: string; readonly trace: string },
): Partial<CollectionValues> {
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
export function sampleReversal(offset: Partial<CollectionValues>): Partial<CollectionValues> {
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

export const topCollections = defineFormat({
  ...TOP_FORMAT,
  id: 'top.collections',
  title: 'Offsets and reversals reported by the Treasury Offset Program (DI-13)',
  assumptions: [
    ...TOP_ASSUMPTIONS,
    'The amount is the full offset. The fee is reported and never deducted.',
    'Amounts have no sign, so the amount of a file is its offsets and its reversals added together.',
  ],
  datasetName: 'TOP-COLLECTIONS.D{yyMMdd}',
  amount: 'AMOUNT',
  movesMoney: true,
  records: [collectionRecord],
  *sample(random, count) {
    for (let index = 0; index < count; index++) {
      const { person, key } = sampleDebtor(random, index);
      const offset = sampleOffset(person, {
        debt: key['DEBT-NUMBER'],
        cents: BigInt(random.integer(25_00, 2000_00)),
        day: '2026-03-04',
        trace: String(100_000_001 + index),
      });
      yield { type: 'collection', values: random.chance(0.1) ? sampleReversal(offset) : offset };
    }
  },
});
