import { constant, filler, number, record, text } from '#sdk/format';
import { debtKey, personal, RESET, TOP_MINIMUM } from './conventions.js';
import {
  actionEdit,
  ADDS,
  applying,
  atLeast,
  type Codes,
  type Edit,
  type Fields,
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
  type Test,
} from './edits.js';
import { JOINT_DEBTOR_EDIT, SEQUENCE_EDIT, EFFECTIVE_DATE_EDIT } from './other-records.js';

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
export const checkAddress = applying(DEBTOR_ADDRESS_EDITS);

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
    check: applying([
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
    check: applying([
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
