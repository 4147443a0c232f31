import {
  addMonths,
  column,
  readDate,
  readPlainText,
  type Column,
  type ColumnOptions,
  type RowOf,
} from '#sdk/format';
import { isFarFromRun } from '../../shared/dates.js';
import { lookUp, type Review } from '../../shared/review.js';
import { AFFIDAVIT_REASON, BENEFIT_TYPES, REASONS, type BenefitType } from '../formats/conventions.js';
import type { Benefit, EbtAccount, Issuance } from './state.js';

const optional = { optional: true };

/** A day as text. FSIS's own MMDDYY has one order, but a date with slashes follows the table's `--date-order`. */
function dayColumn(options: ColumnOptions): Column<string | undefined> {
  return {
    ...column.text(options),
    read(cell, context) {
      const text = readPlainText(cell, context);
      if (context.conventions.dateOrder !== 'dmy' || !text.includes('/')) return text;
      const day = readDate(text, 'dd/MM/yyyy') ?? readDate(text, 'dd/MM/yy');
      if (!day) context.refuse('date', 'expected a real date as dd/MM/yyyy or dd/MM/yy');
      return day;
    },
  };
}

/** One authorization, as the SLSE and SLII screens show it. */
export const issuanceColumns = {
  caseId: column.identifier(9, { required: true, headings: ['FSIS case id', 'case number'] }),
  issuanceId: column.text({ required: true }),
  status: column.text({ required: true }),
  type: column.text(optional),
  reason: column.text({ ...optional, headings: ['reason code'] }),
  amount: column.money(),
  // Dates are text, because FSIS writes them as MMYY and MMDDYY.
  benefitMonth: column.text({ headings: ['ben mo'] }),
  authorizedDate: dayColumn({ headings: ['date auth'] }),
  affidavitDate: dayColumn(optional),
  ssn: column.identifier(9, { exact: true }),
  treatmentCenter: column.text({ headings: ['ADTC'] }),
};

export type IssuanceRow = RowOf<typeof issuanceColumns>;

/** The last two have no number. The SLII screen shows them for a benefit that is over 365 days old. */
export const STATUSES = {
  Authorized: '0',
  Issued: '1',
  Canceled: '7',
  Cancelled: '7',
  Rejected: 'REJECTED',
  'Part rej': 'REJECTED',
} as const;

export function findStatus({ status = '' }: Partial<IssuanceRow>): string | undefined {
  const name = lookUp(STATUSES, status);
  return name && STATUSES[name];
}

export function isIssuanceId(text = ''): boolean {
  return /^[A-Za-z\d-]{1,12}$/.test(text);
}

/** FSIS amounts have four digits. */
const LARGEST_AMOUNT = 9_999_00n;

const DAY_PATTERNS = ['MMddyy', 'MMddyyyy', 'MM/dd/yyyy', 'MM/dd/yy', 'yyyy-MM-dd'];
const MONTH_PATTERNS = ['MMyy', 'MM/yyyy', 'yyyy-MM', 'yyyy-MM-dd'];

/** The issuance that a row describes, or `undefined` if the row has errors. */
export function readIssuance(row: IssuanceRow, review: Review): Issuance | undefined {
  const { amount, benefitMonth, authorizedDate = '' } = row;
  review.require('an issuance', { amount, benefitMonth, authorizedDate });
  if (amount !== null && (amount <= 0n || amount > LARGEST_AMOUNT)) {
    review.reject('range', 'amount', 'expected more than 0 and at most 9999 dollars');
  }
  if (!isIssuanceId(row.issuanceId))
    review.reject('pattern', 'issuanceId', 'expected up to 12 letters, digits and hyphens');
  const reason = row.reason.toUpperCase();
  const type = readType(reason, row.type.toUpperCase(), review);
  const month = readDay(benefitMonth, MONTH_PATTERNS, 'benefitMonth', review)?.slice(0, 7);
  const authorized = readDay(authorizedDate, DAY_PATTERNS, 'authorizedDate', review);
  if (review.hasErrors || !type || !month || !authorized || amount === null) return undefined;
  return { type, reason, month, cents: amount, authorized };
}

/** Adds what eFunds needs to pay an issuance. */
export function readBenefit(
  row: IssuanceRow,
  issuance: Issuance,
  account: EbtAccount | undefined,
  today: string,
  review: Review,
): Benefit {
  const affidavit = readAffidavitDate(row, issuance, review);
  checkDates(issuance, affidavit, today, review);
  if (account?.closed && issuance.type === 'REG')
    review.warn('case-closed', 'caseId', 'it is a regular issuance, and the case was last known as closed');
  const parts = isInTreatmentCenter(row, account, review)
    ? thirds(issuance.month, issuance.cents)
    : [{ available: findAvailableDay(issuance, row, today, review), cents: issuance.cents }];
  return { ...issuance, affidavit, parts };
}

const FAR = 'date-far-from-run';
const NEAR_THE_RUN = { daysBefore: 365, daysAfter: 31 };
const MOST_MONTHS_AHEAD = 3;
const MOST_MONTHS_BACK = 12;

/**
 * FSIS starts issuance in the previous month, this one or the next, and a restoration goes further back. A month just
 * outside that brings a warning. One far outside is a slip, which could not be taken back once it was sent.
 */
function checkDates(issuance: Issuance, affidavit: string | null, today: string, review: Review): void {
  const { type, month, authorized } = issuance;
  const monthsFrom = (day: string, count: number): string => addMonths(day, count).slice(0, 7);
  const isRestoration = type === 'RLB';
  const isLongAgo = month < monthsFrom(authorized, -MOST_MONTHS_BACK);

  if (authorized > today && isFarFromRun(authorized, today, NEAR_THE_RUN))
    review.reject(FAR, 'authorizedDate', `is more than ${NEAR_THE_RUN.daysAfter} days after this run`);
  else if (month > monthsFrom(today, MOST_MONTHS_AHEAD))
    review.reject(FAR, 'benefitMonth', `is more than ${MOST_MONTHS_AHEAD} months after this run`);
  else if (month > monthsFrom(today, 1)) review.warn(FAR, 'benefitMonth', 'is later than next month');
  else if (isLongAgo && !isRestoration)
    review.reject(FAR, 'benefitMonth', `is more than ${MOST_MONTHS_BACK} months before it was authorized`);
  else if (isRestoration ? isLongAgo : month < monthsFrom(authorized, -1))
    review.warn(FAR, 'benefitMonth', 'is unusually long before it was authorized');

  if (isFarFromRun(affidavit, today, NEAR_THE_RUN)) review.warn(FAR, 'affidavitDate', 'is far from this run');
}

/** The row decides. Where it is blank the account does, so that a blank never releases a center's month at once. */
function isInTreatmentCenter(row: IssuanceRow, account: EbtAccount | undefined, review: Review): boolean {
  const field = 'treatmentCenter';
  const flag = review.flag(row.treatmentCenter, field);
  if (flag === 'Y') return true;
  if (account?.inTreatmentCenter) {
    const result = flag === 'N' ? 'is N, so it goes whole' : 'is blank, so it goes in thirds';
    review.warn('treatment-center', field, `the case was last known to be in a center; this ${result}`);
    return flag === '';
  }
  // A center is a representative, and a head who went straight into one has no card.
  const isRuledOut =
    account?.inTreatmentCenter === false || (account?.hasCard && account.representatives.length === 0);
  if (flag === '' && !isRuledOut)
    review.warn('treatment-center', field, 'is blank, and the case may be in a center; it goes whole');
  return false;
}

function readAffidavitDate(
  { affidavitDate = '' }: IssuanceRow,
  issuance: Issuance,
  review: Review,
): string | null {
  if (issuance.reason !== AFFIDAVIT_REASON) return null;
  review.require(`reason ${AFFIDAVIT_REASON}`, { affidavitDate });
  return readDay(affidavitDate, DAY_PATTERNS, 'affidavitDate', review) ?? null;
}

/** An issuance that was keyed has a reason code, which gives its type. One that FSIS generated states its type. */
function readType(reason: string, stated: string, review: Review): BenefitType | undefined {
  if (reason === '') {
    const type = BENEFIT_TYPES.find((known) => known === stated);
    if (!type)
      review.reject('unknown-code', 'type', `expected a reason code, or one of: ${BENEFIT_TYPES.join(', ')}`);
    return type;
  }
  const type = Object.entries(REASONS).find(([code]) => code === reason)?.[1];
  if (!type) review.reject('unknown-code', 'reason', `expected one of: ${Object.keys(REASONS).join(', ')}`);
  else if (stated && stated !== type)
    review.reject('type-mismatch', 'type', `reason ${reason} gives ${type}`);
  return type;
}

function readDay(
  text: string,
  patterns: readonly string[],
  field: string,
  review: Review,
): string | undefined {
  // A spreadsheet drops the zero from 0326.
  const padded = /^\d+$/.test(text) && text.length % 2 === 1 ? `0${text}` : text;
  for (const pattern of patterns) {
    const day = readDate(padded, pattern);
    if (day) return day;
  }
  review.reject('date', field, `expected a real date as ${patterns.join(' or ')}`);
  return undefined;
}

/** The day of the month on which a regular benefit is available, by the last digit of the head's SSN. */
const DAY_BY_LAST_DIGIT: Readonly<Record<string, string>> = {
  1: '03',
  2: '05',
  3: '07',
  4: '09',
  5: '11',
  6: '13',
  7: '15',
  8: '17',
  9: '19',
  0: '21',
};

const NO_SSN = '000000000';
const DAY_WITH_NO_SSN = '03';

const TREATMENT_CENTER_DAYS = ['05', '15', '25'];

function findAvailableDay(
  { type, month }: Issuance,
  row: IssuanceRow,
  today: string,
  review: Review,
): string {
  if (type === 'REG') {
    review.require('a regular issuance', { ssn: row.ssn });
    return `${month}-${row.ssn === NO_SSN ? DAY_WITH_NO_SSN : DAY_BY_LAST_DIGIT[row.ssn.slice(-1)]}`;
  }
  const monthBegins = `${month}-01`;
  return today > monthBegins ? today : monthBegins;
}

/** Splits a treatment center's benefit in three. The odd cents go to the earliest parts. */
function thirds(month: string, cents: bigint): Benefit['parts'] {
  return TREATMENT_CENTER_DAYS.map((day, index) => ({
    available: `${month}-${day}`,
    cents: cents / 3n + (BigInt(index) < cents % 3n ? 1n : 0n),
  })).filter((part) => part.cents > 0n);
}
