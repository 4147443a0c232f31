import { constant, number, record, text } from '#sdk/format';
import { debtKey, personal, TOP_MINIMUM } from './conventions.js';
import {
  ADDS,
  applying,
  atLeast,
  blank,
  type Edit,
  KEY_EDITS,
  leftJustified,
  matches,
  on,
  oneOf,
  onlyOn,
  orReset,
  realDate,
  required,
  taxId,
} from './edits.js';

/** An agency's own refund, and its reversal, have one action for each year of offset. */
const REFUNDS = '109876543';
const REFUND_REVERSALS = 'RGHJKLMNO';
const TRACED = REFUNDS + REFUND_REVERSALS;

export const AMOUNT_EDIT: Edit = [
  'AMOUNT',
  { AISY: '06', IS: '48', S: '67', '01': '71 72', GR: '73 74' },
  on(`AISY${TRACED}`, required),
  on('A', atLeast(TOP_MINIMUM, '25.00')),
  on(`IS${TRACED}`, atLeast(1n, '0.01')),
];

const EDITS: readonly Edit[] = [
  ...KEY_EDITS,
  ['ACTION', { '*': '23', D: '43' }, required, oneOf(`AUCSIVY${TRACED}`)],
  ['TIN', { '*': '05', ISYU01GR: '27' }, required, taxId],
  ['LAST-NAME', { A: '10', U: '30' }, on(ADDS, required), leftJustified],
  ['FIRST-NAME', {}, orReset(leftJustified)],
  ['MIDDLE-INITIAL', {}, orReset(matches(/^[A-Za-z]$/, 'a letter'))],
  ['DELINQUENCY-DATE', { AU: '08 44 51 65 90', U: '28 59' }, on('A', required), realDate],
  ['LOCAL-CONTACT-CODE', { AU: '85' }, leftJustified],
  ['TOP-NAME-CONTROL', {}, blank],
  ['STATUS-INDICATOR', { AU: '34' }, oneOf('CIZ!')],
  ['JOINT-AND-SEVERAL', { U: '1G 1H' }, oneOf('J!')],
  AMOUNT_EDIT,
  ['DEBT-TYPE', { AU: '04', U: '26' }, on('A', required), leftJustified],
  ['INDIVIDUAL-OR-BUSINESS', { AU: '09', U: '29' }, on('A', required), oneOf('IBJK')],
  ['JUDGMENT', { AU: '07' }, oneOf('J')],
  [
    'TRACE-NUMBER',
    { '01GR': '88', '01': '71 72', GR: '73 74' },
    onlyOn(TRACED),
    on(TRACED, required),
    matches(/^(T\d{9}|D\d{8}|Y\d{4})$/, 'T and a trace number, D and a date, or Y and a year'),
  ],
  ['AGENCY-NAME-CONTROL', { U: '41' }, leftJustified],
  ['NEW-SITE-ID', {}, onlyOn('C'), leftJustified],
  ['NEW-DEBT-NUMBER', {}, onlyOn('C'), leftJustified],
  ['NEW-TIN', {}, onlyOn('C'), taxId],
  ['NAME-UPDATE-REASON', {}, onlyOn('C'), oneOf('BC')],
];

export const debtRecord = record(
  'debt',
  [
    ...debtKey(),
    text('ACTION', 1),
    constant('RECORD-TYPE', '1'),
    text('TIN', 9, personal),
    text('LAST-NAME', 35, personal),
    text('FIRST-NAME', 35, personal),
    text('MIDDLE-INITIAL', 1, personal),
    text('DELINQUENCY-DATE', 8),
    text('LOCAL-CONTACT-CODE', 3),
    text('TOP-NAME-CONTROL', 4, personal),
    text('STATUS-INDICATOR', 2),
    text('JOINT-AND-SEVERAL', 1),
    number('AMOUNT', '9(10)V99'),
    text('DEBT-TYPE', 2),
    text('INDIVIDUAL-OR-BUSINESS', 1),
    text('JUDGMENT', 1),
    text('TRACE-NUMBER', 10),
    text('AGENCY-NAME-CONTROL', 4, personal),
    text('NEW-SITE-ID', 8),
    text('NEW-DEBT-NUMBER', 18),
    text('NEW-TIN', 9, personal),
    text('NAME-UPDATE-REASON', 1),
  ],
  { when: { field: 'RECORD-TYPE', oneOf: ['1'] }, check: applying(EDITS) },
);
