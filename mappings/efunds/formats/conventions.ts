import { constant, date, filler, formatDate, number, record, text } from '#sdk/format';

export const DOCUMENT = 'FSIS 600: Electronic Benefits Transfer (EBT)';

export const CASE_ACTIONS = { add: '01', update: '02', deactivate: '03' } as const;

/** `cancel` asks for no card, and withdraws a request for one at the end of the month. */
export const CARD_ISSUES = { tonight: 'T', monthEnd: 'M', none: 'N', cancel: 'X' } as const;
export type CardIssue = keyof typeof CARD_ISSUES;

/** The cardholder number of the head of household. Representatives have the rest. */
export const HEAD_OF_HOUSEHOLD = '01';

/** 3 mails the card to the county office, 9 to the household, and 8 is a case whose issuance is stopped. */
export const ISSUANCE_TYPES = ['3', '8', '9'] as const;

export const BENEFIT_TYPES = ['REG', 'INT', 'RLB', 'SUP', 'DIS'] as const;
export type BenefitType = (typeof BENEFIT_TYPES)[number];

/** The reason codes of the SLSE screen, and the type of benefit that each gives. */
export const REASONS = { Y: 'INT', R: 'RLB', N: 'RLB', W: 'SUP', O: 'SUP', Z: 'DIS' } as const;

/** Replacement of destroyed food, or of benefits stolen under duress. */
export const AFFIDAVIT_REASON = 'O';

export const DAY_PATTERN = 'yyyyMMdd';
export const TIME_PATTERN = 'HHmmss00';

const HEADER_FIELDS_LENGTH = 34;

/** What the three files have in common. */
export const EFUNDS_FORMAT = { provenance: 'provisional', encoding: 'ascii', framing: 'crlf' } as const;

export const ENVELOPE_ASSUMPTIONS = [
  "No eFunds layout is public. The header follows that of Maryland's EBT interface file, and all else is ours unless it says otherwise.",
  'Files are ASCII with CRLF. Days are CCYYMMDD, and amounts are cents without a point.',
  'Each kind of file is numbered on its own, from 1, and 999999 is followed by 1.',
  'The trailer counts the detail records only.',
];

export function ofType(type: string): { field: string; oneOf: string[] } {
  return { field: 'RECORD-TYPE', oneOf: [type] };
}

export function header(transactionType: string, length: number) {
  return record(
    'header',
    [
      constant('RECORD-TYPE', 'HD'),
      constant('TRANSACTION-TYPE', transactionType, 8),
      date('CREATION-DATE', DAY_PATTERN, { required: true }),
      text('CREATION-TIME', 8, { description: 'Hours, minutes, seconds and hundredths' }),
      number('FILE-SEQUENCE', '9(6)', { required: true, rules: [{ min: 1n }] }),
      text('STATE-CODE', 2),
      filler(length - HEADER_FIELDS_LENGTH),
    ],
    { role: 'header', when: ofType('HD') },
  );
}

export function headerValues(now: string, sequence: number, state: string) {
  return {
    'CREATION-DATE': formatDate(now, DAY_PATTERN),
    'CREATION-TIME': formatDate(now, TIME_PATTERN),
    'FILE-SEQUENCE': BigInt(sequence),
    'STATE-CODE': state,
  };
}
