import { constant, date, defineFormat, digits, filler, number, record, text } from '#sdk/format';
import { sampleExpungements } from '../samples.js';
import { DAY_PATTERN, EFUNDS_FORMAT, ENVELOPE_ASSUMPTIONS, header, ofType } from './conventions.js';

const personal = { personal: true };

function debit<Name extends string>(name: Name, type: string) {
  return record(
    name,
    [
      constant('RECORD-TYPE', type),
      digits('CASE-ID', 9, { required: true }),
      digits('CLIENT-ID', 9, { ...personal, required: true }),
      digits('SSN', 9, { ...personal, required: true, description: 'Zeros for a client who has none' }),
      text('FIRST-NAME', 15, personal),
      text('MIDDLE-INITIAL', 1, personal),
      text('LAST-NAME', 25, { ...personal, required: true }),
      number('AMOUNT', '9(5)V99', { required: true, rules: [{ min: 1n }] }),
      date('TRANSACTION-DATE', DAY_PATTERN, { required: true }),
      digits('PROGRAM-CODE', 2, { description: '01 is food benefits' }),
      text('FUNDING-SOURCE', 1),
      text('TRANSACTION-ID', 12, { required: true }),
      filler(20),
    ],
    { when: ofType(type), unique: ['TRANSACTION-ID'] },
  );
}

const trailer = record(
  'trailer',
  [
    constant('RECORD-TYPE', 'TR'),
    number('EXPUNGEMENT-COUNT', '9(9)'),
    number('EXPUNGEMENT-AMOUNT', '9(11)V99'),
    number('REPAYMENT-COUNT', '9(9)'),
    number('REPAYMENT-AMOUNT', '9(11)V99'),
    filler(74),
  ],
  { role: 'trailer', when: ofType('TR') },
);

export const efundsExpungements = defineFormat({
  ...EFUNDS_FORMAT,
  id: 'efunds.expungements',
  title: 'Expunged benefits and repayments, from eFunds',
  assumptions: [
    ...ENVELOPE_ASSUMPTIONS,
    "An expungement has the fields and widths that CRS's DI-03 needs, and a repayment has the same.",
    'Both come in one file, and every amount is money taken off an account.',
  ],
  datasetName: 'EBT.EXPUNGE.D{yyMMdd}.T{HHmm}',
  amount: 'AMOUNT',
  movesMoney: true,
  records: [header('EXPUNGE', 120), debit('expungement', 'EX'), debit('repayment', 'RP'), trailer],
  controls: [
    { record: 'trailer', field: 'EXPUNGEMENT-COUNT', of: ['expungement'] },
    { record: 'trailer', field: 'EXPUNGEMENT-AMOUNT', of: ['expungement'], sum: 'AMOUNT' },
    { record: 'trailer', field: 'REPAYMENT-COUNT', of: ['repayment'] },
    { record: 'trailer', field: 'REPAYMENT-AMOUNT', of: ['repayment'], sum: 'AMOUNT' },
  ],
  sample: sampleExpungements,
});
