import { formatDate } from '#sdk/format';

export const DOCUMENT = 'IN15: FLORIDA Interface';

/** FLORIDA's screens print months as MMCCYY, so their days are taken to be MMDDCCYY. */
export const DAY_PATTERN = 'MMddyyyy';

export function formatDay(date: string | null): string {
  return date === null ? '' : formatDate(date, DAY_PATTERN);
}

export const RECORD_TYPES = ['APP', 'CHG', 'CLS'] as const;
export type TransactionType = (typeof RECORD_TYPES)[number];

/** FSFN's own number for each action (CD_CERT). The document skips 3, which is left for a redetermination. */
export const ACTION_CODES = {
  Initial: '1',
  Change: '2',
  Redetermination: '3',
  Closure: '4',
  'Card Request': '5',
} as const;
export type Action = keyof typeof ACTION_CODES;

/** The document gives none for a redetermination, so a setting may change that one. */
export const RECORD_TYPE_BY_ACTION: Readonly<Record<Action, TransactionType>> = {
  Initial: 'APP',
  Change: 'CHG',
  Redetermination: 'CHG',
  Closure: 'CLS',
  'Card Request': 'CHG',
};

export const SSN_CODES = { Yes: '2747', 'Applied For': '2748', Exempt: '2749', Ineligible: '2750' } as const;

export const GENDER_CODES = { Female: 'F', Male: 'M', Unknown: 'U' } as const;

export const HISPANIC_CODES = { Yes: 'Y', No: 'N', Declined: 'D', Undetermined: 'U' } as const;

export const CITIZENSHIP_CODES = {
  'US Citizen': 'C',
  'Qualified Non-Citizen': 'Q',
  'Non-Qualified Non-Citizen': 'N',
  Undetermined: 'U',
} as const;

export const REQUESTS = {
  adoption: 'ADSUB',
  independentLiving: 'INDLIV',
  fosterCare: 'IVEFC',
  medicaidOnly: 'NONIVEES',
} as const;
export type Request = keyof typeof REQUESTS;

export const LIVING_ARRANGEMENTS = { medicaidOnly: '27', fosterCare: '28', adoption: '29' } as const;
