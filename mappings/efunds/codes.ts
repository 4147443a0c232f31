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
