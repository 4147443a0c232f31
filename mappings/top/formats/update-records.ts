import { constant, filler, number, record, text } from '#sdk/format';
import { debtKey, personal, RESET, TOP_MINIMUM } from './conventions.js';
import {
  actionEdit,
  ADDS,
  atLeast,
  blank,
  checkWith,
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
  type Codes,
  type Edit,
  type Fields,
  type Test,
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
  { when: { field: 'RECORD-TYPE', oneOf: ['1'] }, check: checkWith(EDITS) },
);

const SEQUENCE_EDIT: Edit = [
  'SEQUENCE-NUMBER',
  { A: '16', U: '35' },
  required,
  on('A', matches(/^00$/, '00')),
  on('U', matches(/^(?!00)\d\d$/, 'the number of the alias')),
];

const EFFECTIVE_DATE_EDIT: Edit = [
  'EFFECTIVE-DATE',
  { AU: '21', A: '56', U: '39 61' },
  on('A', required),
  realDate,
];

const JOINT_DEBTOR_EDIT: Edit = ['TIN', { AU: '05' }, taxId];

export const aliasNameRecord = record(
  'alias-name',
  [
    ...debtKey(),
    text('ACTION', 1),
    constant('RECORD-TYPE', '4'),
    text('SEQUENCE-NUMBER', 2),
    text('LAST-NAME', 35, personal),
    text('FIRST-NAME', 35, personal),
    text('MIDDLE-INITIAL', 1, personal),
    text('TOP-NAME-CONTROL', 4, personal),
    text('EFFECTIVE-DATE', 8),
    text('ALIAS-TIN', 9, personal),
    text('AGENCY-NAME-CONTROL', 4, personal),
    text('TIN', 9, personal),
    filler(57),
  ],
  {
    when: { field: 'RECORD-TYPE', oneOf: ['4'] },
    check: checkWith([
      ...KEY_EDITS,
      actionEdit('AU'),
      SEQUENCE_EDIT,
      ['LAST-NAME', { A: '22', U: '40' }, on('A', required), leftJustified],
      ['FIRST-NAME', {}, orReset(leftJustified)],
      ['TOP-NAME-CONTROL', {}, blank],
      EFFECTIVE_DATE_EDIT,
      ['ALIAS-TIN', {}, taxId],
      ['AGENCY-NAME-CONTROL', { U: '41' }, leftJustified],
      JOINT_DEBTOR_EDIT,
    ]),
  },
);

const toSetOverride: Test = (value, field) =>
  ['A', 'C'].includes(field('OVERRIDE-ACTION')) ? required(value, field) : undefined;

export const bypassRecord = record(
  'bypass',
  [
    ...debtKey(),
    text('ACTION', 1),
    constant('RECORD-TYPE', '6'),
    text('BYPASS-INDICATOR', 3),
    text('OVERRIDE-ACTION', 1),
    text('OVERRIDE-SOURCE', 3),
    text('PAYMENT-AGENCY-ID', 2),
    text('OVERRIDE-AMOUNT', 14),
    text('OVERRIDE-PERCENT', 5),
    text('TIN', 9, personal),
    filler(127),
  ],
  {
    when: { field: 'RECORD-TYPE', oneOf: ['6'] },
    check: checkWith([
      ...KEY_EDITS,
      actionEdit('ADOU'),
      [
        'BYPASS-INDICATOR',
        { ADU: '76', AU: '77', A: '89', D: '78' },
        on('ADU', required),
        orReset(leftJustified),
      ],
      ['OVERRIDE-ACTION', { O: '97' }, on('O', required), oneOf('ACD')],
      ['OVERRIDE-SOURCE', { O: '92 96' }, on('O', required), matches(/^[A-Z]+$/, 'letters')],
      ['PAYMENT-AGENCY-ID', { O: '93' }, leftJustified],
      ['OVERRIDE-AMOUNT', { O: '94' }, toSetOverride, matches(/^\d{14}$/, 'fourteen digits')],
      ['OVERRIDE-PERCENT', { O: '95' }, toSetOverride, matches(/^\d{5}$/, 'five digits')],
      JOINT_DEBTOR_EDIT,
    ]),
  },
);

const POSTAL_CODES =
  'AL AK AZ AR CA CO CT DE DC FL GA HI ID IL IN IA KS KY LA ME MD MA MI MN MS MO MT NE NV NH NJ NM NY NC ND ' +
  'OH OK OR PA RI SC SD TN TX UT VT VA WA WV WI WY AS FM GU MH MP PR PW VI AA AE AP';

const postalCode = matches(new RegExp(`^(${POSTAL_CODES.replaceAll(' ', '|')})$`), 'a US postal code');
const zipCode = matches(/^\d{5}(\d{4})?$/, 'five or nine digits');

function isAbroad(field: Fields): boolean {
  return !['', 'US', RESET].includes(field('COUNTRY'));
}

function inUs(test: Test): Test {
  return (value, field) => (isAbroad(field) ? undefined : test(value, field));
}

function abroad(test: Test): Test {
  return (value, field) => (isAbroad(field) ? test(value, field) : undefined);
}

const withoutState: Test = (_country, field) =>
  ['', RESET].includes(field('STATE')) ? undefined : 'a foreign country cannot go with a state';

const ADDRESS = [
  text('ADDRESS-1', 30, personal),
  text('ADDRESS-2', 30, personal),
  text('CITY', 25, personal),
  text('STATE', 2),
  text('ZIP-CODE', 9, personal),
  text('COUNTRY', 3),
] as const;

function addressEdits(codes: Record<'street' | 'city' | 'state' | 'zip' | 'country', Codes>): Edit[] {
  return [
    ['ADDRESS-1', codes.street, on(ADDS, required), leftJustified],
    ['ADDRESS-2', {}, orReset(leftJustified)],
    ['CITY', codes.city, on(ADDS, required), leftJustified],
    ['STATE', codes.state, inUs(on(ADDS, required)), inUs(postalCode)],
    ['ZIP-CODE', codes.zip, on(ADDS, required), inUs(zipCode), abroad(orReset(leftJustified))],
    ['COUNTRY', codes.country, orReset(leftJustified), abroad(withoutState)],
  ];
}

const DEBTOR_ADDRESS_EDITS = addressEdits({
  street: { A: '11', U: '31' },
  city: { A: '12', U: '32' },
  state: { AU: '13 86', U: '33' },
  zip: { AU: '14', U: '69' },
  country: { AU: '81 13 86' },
});

/** The edits of the address alone. */
export const checkAddress = checkWith(DEBTOR_ADDRESS_EDITS);

const REATTACH_FIELDS = ['REATTACH-AGENCY-ID', 'REATTACH-SITE-ID', 'REATTACH-DEBT-NUMBER'];

const sameAgency: Test = (agency, field) =>
  agency === '' || agency === field('AGENCY-ID') ? undefined : 'must be the same as AGENCY-ID';

const withTheOthers: Test = (value, field) =>
  value === '' && REATTACH_FIELDS.some(field) ? 'is required to reattach a debt' : undefined;

export const ORIGINAL_AMOUNT_EDIT: Edit = ['ORIGINAL-AMOUNT', { AU: '42' }, atLeast(TOP_MINIMUM, '25.00')];

export const addressRecord = record(
  'address',
  [
    ...debtKey(),
    text('ACTION', 1),
    constant('RECORD-TYPE', '2'),
    ...ADDRESS,
    text('DATE-OPENED', 8),
    number('ORIGINAL-AMOUNT', '9(10)V99'),
    text('TIN', 9, personal),
    text('DEBTOR-STATUS', 1),
    text('REATTACH-AGENCY-ID', 8),
    text('REATTACH-SITE-ID', 8),
    text('REATTACH-DEBT-NUMBER', 18),
    filler(1),
  ],
  {
    when: { field: 'RECORD-TYPE', oneOf: ['2'] },
    check: checkWith([
      ...KEY_EDITS,
      actionEdit('AEUV'),
      ...DEBTOR_ADDRESS_EDITS,
      ['DATE-OPENED', { AU: '15 65', A: '54' }, realDate],
      ORIGINAL_AMOUNT_EDIT,
      ['TIN', { AU: '05 1B' }, taxId],
      ['DEBTOR-STATUS', { U: '1A 1K' }, oneOf('IC!')],
      ['REATTACH-AGENCY-ID', { '*': '1C 1D' }, onlyOn('E'), withTheOthers, sameAgency],
      ['REATTACH-SITE-ID', { '*': '1C 1D' }, onlyOn('E'), withTheOthers],
      ['REATTACH-DEBT-NUMBER', { '*': '1C 1D' }, onlyOn('E'), withTheOthers],
    ]),
  },
);

export const aliasAddressRecord = record(
  'alias-address',
  [
    ...debtKey(),
    text('ACTION', 1),
    constant('RECORD-TYPE', '3'),
    text('SEQUENCE-NUMBER', 2),
    ...ADDRESS,
    text('EFFECTIVE-DATE', 8),
    text('TIN', 9, personal),
    filler(46),
  ],
  {
    when: { field: 'RECORD-TYPE', oneOf: ['3'] },
    check: checkWith([
      ...KEY_EDITS,
      actionEdit('AU'),
      SEQUENCE_EDIT,
      ...addressEdits({
        street: { A: '17', U: '36' },
        city: { A: '18', U: '37' },
        state: { A: '19', U: '38' },
        zip: { A: '20', U: '68' },
        country: { AU: '82 87' },
      }),
      EFFECTIVE_DATE_EDIT,
      JOINT_DEBTOR_EDIT,
    ]),
  },
);
