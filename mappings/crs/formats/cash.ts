import {
  constant,
  date,
  defineFormat,
  digits,
  filler,
  group,
  number,
  record,
  text,
  type Values,
} from '#sdk/format';
import { sampleCash } from '../samples.js';
import { ASSUMED, CRS_FORMAT, personal } from './conventions.js';

/** The most lines in a batch, because CV-LINENUM has three digits. */
export const CASH_BATCH_LINES = 999;
export const CASH_DATE_PATTERN = 'MMddyy';
export const NEGATIVE_FLAG = 'X';

const cashHeader = record(
  'header',
  [
    date('CV-DOCUMENT-DATE', CASH_DATE_PATTERN, { orZeros: true }),
    group('CV-A8NUM', [constant('CV-HEADER-CONSTANT', 'CR'), text('CV-A8-NUM', 3)]),
    number('CV-RECCOUNT', '9(05)', { rules: [{ max: BigInt(CASH_BATCH_LINES) }] }),
    number('CV-TOTALAMT', '9(11)V99'),
    filler(112),
  ],
  { role: 'header', repeats: true, when: { field: 'CV-HEADER-CONSTANT', oneOf: ['CR'] } },
);

const cashDetail = record('detail', [
  group('CV-CRJLINENUM', [text('CV-CRJNUM', 5), text('CV-LINENUM', 3)]),
  text('CV-ORIGLINENUM', 8),
  date('CV-ORIGDATE', CASH_DATE_PATTERN, { orZeros: true }),
  text('CV-PAYMENTFROM', 30, personal),
  text('CV-SSN', 13, personal),
  text('CV-NAME', 21, personal),
  text('CV-PMTTYPE', 3, { required: true, oneOf: ['PMT', 'REV', 'ADJ', 'NSF'] }),
  text('CV-NEGFLAG', 1, { oneOf: [NEGATIVE_FLAG] }),
  number('CV-CRJ-AMOUNT', '9(09)V99', { required: true }),
  text('CV-OBL-ID', 13),
  digits('CV-CAT-ADJNUM', 5, { initial: '00000' }),
  text('CV-TENDER-TYPE', 2),
  text('CV-CUR-DOC-NO', 8),
  text('CV-CUR-DOC-NO-SUFFIX', 2),
  text('CV-REF-DOC-NO', 8),
  text('CV-REF-DOC-NO-SUFFIX', 2),
]);

function signedAmount(line: Values): bigint {
  const amount = line['CV-CRJ-AMOUNT'];
  if (typeof amount !== 'bigint') return 0n;
  return line['CV-NEGFLAG'] === NEGATIVE_FLAG ? -amount : amount;
}

export const crsCash = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.cash',
  title: 'Payments and adjustments for CRS to validate and post (DI-15, DI-16)',
  assumptions: [
    ASSUMED.form,
    'A record with CR in columns 7-8 is a header. It counts and totals the lines up to the next header, at most 999.',
    'The total has no sign. In a batch that mixes negative lines with others, it is the size of their net.',
    'Every line has an amount and one of the four payment types that the document lists.',
  ],
  datasetName: 'CASH-VERIFY',
  amount: 'CV-CRJ-AMOUNT',
  movesMoney: true,
  records: [cashHeader, cashDetail],
  controls: [
    { record: 'header', field: 'CV-RECCOUNT' },
    { record: 'header', field: 'CV-TOTALAMT', sum: 'CV-CRJ-AMOUNT', share: signedAmount, unsigned: true },
  ],
  sample: sampleCash,
});
