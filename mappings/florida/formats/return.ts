import { date, defineFormat, digits, filler, record, text, type Issue } from '#sdk/format';
import { sampleReturns } from '../samples.js';
import { DAY_PATTERN, DOCUMENT, RECORD_TYPES } from './codes.js';
import { PROGRAMS } from './program-codes.js';

/** The record type of a change that began in FLORIDA, and so answers no submission. */
export const FLORIDA_CHANGE = 'FLC';

const CLOSED = 'C';

const fields = [
  text('RECORD-TYPE', 3, { required: true, oneOf: [...RECORD_TYPES, FLORIDA_CHANGE] }),
  digits('PERSON-ID', 10, { required: true }),
  digits('CASE-ID', 10, { description: 'The FSFN case' }),
  digits('FLORIDA-CASE-NUMBER', 10, { required: true }),
  digits('PREVIOUS-PIN', 10, { personal: true }),
  digits('FLORIDA-PIN', 10, { personal: true, required: true }),
  digits('MEDICAID-NUMBER', 10, { personal: true }),
  text('PROGRAM-CODE', 4, {
    required: true,
    rules: [{ oneOf: Object.keys(PROGRAMS), code: 'unknown-program' }],
  }),
  text('PROGRAM-SUB-CODE', 2),
  digits('PROGRAM-SEQUENCE', 2),
  text('PROGRAM-STATUS', 1, { required: true }),
  text('REASON-CODE', 3, { description: 'Of a closure, its reason' }),
  text('REASON-TEXT', 60),
  date('EFFECTIVE-FROM', DAY_PATTERN, { orZeros: true }),
  date('EFFECTIVE-TO', DAY_PATTERN, { orZeros: true }),
  date('CLOSURE-DATE', DAY_PATTERN, { orZeros: true }),
] as const;

const parentFields = [
  digits('PARENT-1-ID', 10, { description: 'The FSFN person id of a parent or caregiver' }),
  digits('PARENT-1-PIN', 10, { personal: true }),
  digits('PARENT-2-ID', 10),
  digits('PARENT-2-PIN', 10, { personal: true }),
] as const;

function check(values: Readonly<Record<'PROGRAM-STATUS' | 'CLOSURE-DATE', string>>): Issue[] {
  if (values['PROGRAM-STATUS'] !== CLOSED || Number(values['CLOSURE-DATE']) !== 0) return [];
  return [
    { severity: 'warning', code: 'no-closure-date', field: 'CLOSURE-DATE', message: 'status C has no date' },
  ];
}

export const floridaReturn = defineFormat({
  id: 'florida.return',
  title: 'Medicaid determinations and changes, from FLORIDA to FSFN',
  source: DOCUMENT,
  provenance: 'provisional',
  assumptions: [
    'The document lists what comes back and gives no layout: every position and width is ours.',
    'An answer repeats the record type of its submission. FLC marks a change that began in FLORIDA.',
    'The only published status is C, closed. Any other letter is passed on as it is.',
    'Records are fixed, in cp037. Days are MMDDCCYY, and blanks or zeros where there is none.',
    'The document names no dataset, and gives no layout for the TAG file: both are ours.',
  ],
  encoding: 'cp037',
  framing: 'fixed',
  datasetName: 'FLORIDA.RETURN.D{yyMMdd}.T{HHmm}',
  records: [record('result', [...fields, filler(41)], { check })],
  sample: sampleReturns,
});

export const floridaReturnWithParents = defineFormat({
  ...floridaReturn,
  id: 'florida.return-parents',
  title: "Medicaid determinations with the parents' PINs, from FLORIDA to FSFN",
  assumptions: [
    'It is florida.return, with all of its assumptions, and the PINs of two parents in its filler.',
  ],
  records: [record('result', [...fields, ...parentFields, filler(1)], { check })],
});
