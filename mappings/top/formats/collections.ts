import {
  date,
  defineFormat,
  digits,
  filler,
  number,
  record,
  text,
  type Issue,
  type ValuesIn,
} from '#sdk/format';
import { sampleCollections } from '../samples.js';
import { OFFSET, personal, REVERSAL, TOP_ASSUMPTIONS, TOP_DAY, TOP_FORMAT } from './conventions.js';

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
  sample: sampleCollections,
});
