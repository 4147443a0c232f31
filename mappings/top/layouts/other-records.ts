import { constant, filler, record, text } from '#sdk/format';
import { debtKey, personal } from './conventions.js';
import {
  actionEdit,
  applying,
  blank,
  type Edit,
  KEY_EDITS,
  leftJustified,
  matches,
  on,
  oneOf,
  orReset,
  realDate,
  required,
  taxId,
  type Test,
} from './edits.js';

export const SEQUENCE_EDIT: Edit = [
  'SEQUENCE-NUMBER',
  { A: '16', U: '35' },
  required,
  on('A', matches(/^00$/, '00')),
  on('U', matches(/^(?!00)\d\d$/, 'the number of the alias')),
];

export const EFFECTIVE_DATE_EDIT: Edit = [
  'EFFECTIVE-DATE',
  { AU: '21', A: '56', U: '39 61' },
  on('A', required),
  realDate,
];

export const JOINT_DEBTOR_EDIT: Edit = ['TIN', { AU: '05' }, taxId];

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
    check: applying([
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
    check: applying([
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
