import {
  constant,
  date,
  defineFormat,
  digits,
  filler,
  number,
  record,
  text,
  type Control,
  type ValuesIn,
} from '#sdk/format';
import { sampleCases } from '../samples.js';
import {
  CARD_ISSUES,
  CASE_ACTIONS,
  DAY_PATTERN,
  DOCUMENT,
  EFUNDS_FORMAT,
  ENVELOPE_ASSUMPTIONS,
  header,
  ISSUANCE_TYPES,
  ofType,
} from './conventions.js';

const personal = { personal: true };

const cardholder = record(
  'cardholder',
  [
    constant('RECORD-TYPE', 'DT'),
    text('ACTION', 2, { required: true, oneOf: Object.values(CASE_ACTIONS) }),
    digits('CASE-ID', 9, { required: true }),
    digits('CARDHOLDER', 2, {
      required: true,
      description: '01 the head of household; 02-99 a representative',
    }),
    digits('SSN', 9, { ...personal, initial: '000000000' }),
    text('TELEPHONE', 10, personal),
    text('FIRST-NAME', 15, personal),
    text('MIDDLE-INITIAL', 1, personal),
    text('LAST-NAME', 20, personal),
    text('ADDRESS-1', 30, personal),
    text('ADDRESS-2', 30, personal),
    text('CITY', 22, personal),
    text('STATE', 2),
    digits('ZIP', 9, personal),
    digits('COUNTY', 3),
    date('BIRTH-DATE', DAY_PATTERN, { ...personal, orZeros: true, initial: '00000000' }),
    text('FOOD-ACCESS', 1, { required: true, oneOf: ['Y', 'N'] }),
    text('CARD-ISSUE', 1, {
      required: true,
      oneOf: Object.values(CARD_ISSUES),
      description: 'T tonight; M at month end; N none; X none, and withdraw one asked for at month end',
    }),
    date('CARD-DATE', DAY_PATTERN),
    text('ISSUANCE-TYPE', 1, { oneOf: ISSUANCE_TYPES }),
    text('TREATMENT-CENTER', 1, { ...personal, oneOf: ['Y', 'N'] }),
    filler(64),
  ],
  { when: ofType('DT') },
);

export type CardholderValues = Partial<ValuesIn<typeof cardholder>>;

const trailer = record(
  'trailer',
  [
    constant('RECORD-TYPE', 'TR'),
    number('RECORD-COUNT', '9(9)'),
    number('ADD-COUNT', '9(9)'),
    number('UPDATE-COUNT', '9(9)'),
    number('DEACTIVATE-COUNT', '9(9)'),
    filler(212),
  ],
  { role: 'trailer', when: ofType('TR') },
);

function countActions(field: string, action: string): Control {
  return { record: 'trailer', field, where: { field: 'ACTION', oneOf: [action] } };
}

export const efundsCases = defineFormat({
  ...EFUNDS_FORMAT,
  id: 'efunds.cases',
  title: 'EBT accounts, cards and addresses, from FSIS to eFunds',
  source: DOCUMENT,
  assumptions: [
    ...ENVELOPE_ASSUMPTIONS,
    "Columns 1-175 of a cardholder follow Maryland's file, with the FSIS case id as its client id.",
    'Action 03, which deactivates a representative, is ours, and so are the card codes.',
    'A card for the end of the month is asked for at once, with that day as its date.',
    'A ZIP code of five digits is followed by 0000.',
  ],
  datasetName: 'EBT.CASES.D{yyMMdd}.T{HHmm}',
  records: [header('CASEUPDT', 250), cardholder, trailer],
  controls: [
    { record: 'trailer', field: 'RECORD-COUNT' },
    countActions('ADD-COUNT', CASE_ACTIONS.add),
    countActions('UPDATE-COUNT', CASE_ACTIONS.update),
    countActions('DEACTIVATE-COUNT', CASE_ACTIONS.deactivate),
  ],
  sample: sampleCases,
});
