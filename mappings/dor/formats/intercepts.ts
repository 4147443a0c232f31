import { date, defineFormat, digits, filler, number, record, text, type ValuesIn } from '#sdk/format';
import { sampleIntercepts } from '../samples.js';

const INTERCEPT = 'I';
export const INTERCEPT_REVERSAL = 'R';
export const DOR_DAY = 'yyyyMMdd';

/** What the appeal flag of an intercept can say. */
export const APPEAL = { waived: ['W'], open: ['R', 'N'], refund: ['D', 'Y', 'O'] } as const;

export const NAME_WIDTHS = { 'LAST-NAME': 15, 'FIRST-NAME': 10 } as const;

const personal = true;
const required = true;

export const interceptRecord = record('intercept', [
  text('RECORD-TYPE', 1, { required, oneOf: [INTERCEPT, INTERCEPT_REVERSAL] }),
  digits('AGENCY-CODE', 4, { required }),
  text('INTERCEPT-ID', 12, { required, rules: [{ leftJustified: true }] }),
  digits('SSN', 9, { required, personal, rules: [{ ssn: true }] }),
  text('LAST-NAME', NAME_WIDTHS['LAST-NAME'], { personal }),
  text('FIRST-NAME', NAME_WIDTHS['FIRST-NAME'], { personal }),
  text('PROGRAM-CODE', 4, { required, rules: [{ leftJustified: true }] }),
  number('AMOUNT', '9(7)V99', { required, rules: [{ min: 1n }] }),
  number('FEE', '9(3)V99'),
  date('EFFECTIVE-DATE', DOR_DAY, { required }),
  date('NOTICE-DATE', DOR_DAY, { orZeros: true, description: 'When the debtor was sent the 30-day notice.' }),
  text('APPEAL', 1, { oneOf: Object.values(APPEAL).flat() }),
  filler(24),
]);

export type Intercept = ValuesIn<typeof interceptRecord>;

export const dorIntercepts = defineFormat({
  id: 'dor.intercepts',
  title: 'State tax refunds intercepted by the Department of Revenue',
  source: 'Enterprise Program Integrity Control System (EPICS) manual: Claims',
  provenance: 'provisional',
  assumptions: [
    'No layout is public. The manual says only that intercepts come back by SSN and program.',
    'An intercept is listed, with its current notice date and appeal flag, until it has been posted or refunded.',
    'INTERCEPT-ID, SSN and PROGRAM-CODE together name an intercept within a tax season. A reversal (RECORD-TYPE R) repeats them, and gives back the whole amount.',
    'APPEAL is blank for none, W for waived, R or N while the payment is on hold, and D, Y or O for a refund. The manual has no letter for a waiver.',
    'The amount is the full intercept. The fee is reported and never deducted.',
  ],
  encoding: 'ascii',
  framing: 'crlf',
  datasetName: 'INTERCEPTS.D{yyMMdd}',
  amount: 'AMOUNT',
  movesMoney: true,
  records: [interceptRecord],
  sample: sampleIntercepts,
});
