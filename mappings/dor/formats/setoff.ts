import { constant, date, defineFormat, digits, number, record, text, type FieldRule } from '#sdk/format';

export const SETOFF_MINIMUM = 50_00n;
export const WISCONSIN_MINIMUM = 20_00n;
export const SETOFF_MAXIMUM = 99_999_99n;

const leftJustified: FieldRule = { leftJustified: true };
const alpha: FieldRule = { characters: 'ABCDEFGHIJKLMNOPQRSTUVWXYZ ', called: 'capital letters and blanks' };

const recordWithMinimum = (minimum: bigint) =>
  record(
    'addition',
    [
      digits('SSN', 9, { required: true, personal: true, rules: [{ ssn: true }] }),
      text('FIRST-NAME', 10, { personal: true, rules: [alpha, leftJustified] }),
      text('MIDDLE-INITIAL', 1, { personal: true, rules: [alpha] }),
      text('LAST-NAME', 15, { required: true, personal: true, rules: [alpha, leftJustified] }),
      text('STREET-ADDRESS', 25, { personal: true, rules: [leftJustified] }),
      text('CITY', 11, { personal: true, rules: [leftJustified] }),
      text('STATE', 2, { rules: [leftJustified] }),
      text('ZIP-CODE', 5, { personal: true, rules: [leftJustified] }),
      number('AMOUNT', '9(5)V99', { required: true, rules: [{ min: minimum }] }),
      digits('AGENCY-CODE', 4, { required: true }),
      date('EXPIRATION-DATE', 'yyyyMM'),
      text('RESERVED', 14),
      constant('UPDATE-CODE', 'A'),
    ],
    { unique: ['SSN'] },
  );

export const setoffRecord = recordWithMinimum(SETOFF_MINIMUM);

export const dorSetoff = defineFormat({
  id: 'dor.setoff',
  title: 'Debtors referred to the North Carolina Department of Revenue',
  source: 'Setoff Debt Collection File Specifications',
  provenance: 'published',
  assumptions: [
    'Fixed blocked EBCDIC, as a file, is 110-byte records one after another in cp037. The PC form is ASCII lines.',
    '"Left justify" is for alpha fields. The amount is seven digits of cents, zero-filled.',
    '"Alpha" is A-Z and blank. A debtor with one name has a blank first name.',
    'A valid SSN has an area other than 000, 666 and 900-999, a group other than 00 and a serial other than 0000.',
    'The document names no dataset: the name is ours.',
  ],
  encoding: 'cp037',
  framing: 'fixed',
  datasetName: 'SETOFF.D{yyMMdd}.T{HHmm}',
  amount: 'AMOUNT',
  replacesList: true,
  records: [setoffRecord],
});

export const wisconsinSetoff = defineFormat({
  ...dorSetoff,
  id: 'dor.setoff-wisconsin',
  title: 'Debtors certified to the Wisconsin Department of Revenue',
  source: 'Benefit Recovery Accounting Manual',
  provenance: 'provisional',
  assumptions: [
    "No layout is public. This is North Carolina's, with Wisconsin's minimum of $20.00.",
    "Replace it with the department's own layout before sending a file.",
  ],
  records: [recordWithMinimum(WISCONSIN_MINIMUM)],
});
