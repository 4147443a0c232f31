import { constant, date, defineFormat, digits, filler, number, record, text } from '#sdk/format';
import { neededBy } from '../../shared/review.js';
import { sampleBenefits } from '../samples.js';
import {
  AFFIDAVIT_REASON,
  BENEFIT_TYPES,
  DAY_PATTERN,
  DOCUMENT,
  EFUNDS_FORMAT,
  ENVELOPE_ASSUMPTIONS,
  header,
  ofType,
  REASONS,
} from './conventions.js';

const benefit = record(
  'benefit',
  [
    constant('RECORD-TYPE', 'DT'),
    digits('CASE-ID', 9, { required: true }),
    text('ISSUANCE-ID', 12, { required: true }),
    number('PART', '9', { required: true, rules: [{ min: 1n, max: 3n }] }),
    text('BENEFIT-TYPE', 3, { required: true, oneOf: BENEFIT_TYPES }),
    text('REASON-CODE', 1, { oneOf: Object.keys(REASONS) }),
    date('BENEFIT-MONTH', 'yyyyMM', { required: true }),
    number('AMOUNT', '9(5)V99', { required: true, rules: [{ min: 1n }] }),
    date('AVAILABLE-DATE', DAY_PATTERN, { required: true, personal: true }),
    date('AUTHORIZED-DATE', DAY_PATTERN, { required: true }),
    date('AFFIDAVIT-DATE', DAY_PATTERN),
    filler(15),
  ],
  {
    when: ofType('DT'),
    check: (values) =>
      values['REASON-CODE'] === AFFIDAVIT_REASON && values['AFFIDAVIT-DATE'] === ''
        ? [neededBy('reason O', 'AFFIDAVIT-DATE')]
        : [],
  },
);

const trailer = record(
  'trailer',
  [
    constant('RECORD-TYPE', 'TR'),
    number('RECORD-COUNT', '9(9)'),
    number('TOTAL-AMOUNT', '9(11)V99'),
    filler(56),
  ],
  { role: 'trailer', when: ofType('TR') },
);

export const efundsBenefits = defineFormat({
  ...EFUNDS_FORMAT,
  id: 'efunds.benefits',
  title: 'Food benefits to put on EBT accounts, from FSIS to eFunds',
  source: DOCUMENT,
  assumptions: [
    ...ENVELOPE_ASSUMPTIONS,
    "A treatment center's issuance is three records, with one issuance id and parts 1 to 3. Any other is part 1.",
    'A benefit whose available date has passed is available at once.',
    'The document describes no record that takes a benefit back, so there is none.',
  ],
  datasetName: 'EBT.BENEFITS.D{yyMMdd}.T{HHmm}',
  amount: 'AMOUNT',
  movesMoney: true,
  records: [header('BENEFITS', 80), benefit, trailer],
  controls: [
    { record: 'trailer', field: 'RECORD-COUNT' },
    { record: 'trailer', field: 'TOTAL-AMOUNT', sum: 'AMOUNT' },
  ],
  sample: sampleBenefits,
});
