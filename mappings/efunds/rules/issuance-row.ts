import { column, readDate, readPlainText, type Column, type ColumnOptions, type RowOf } from '#sdk/format';
import type { Review } from '../../shared/review.js';
import { AFFIDAVIT_REASON, BENEFIT_TYPES, REASONS, type BenefitType } from '../formats/conventions.js';
import type { Benefit, Issuance } from './state.js';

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
  ssn: column.identifier(9),
  treatmentCenter: column.text({ headings: ['ADTC'] }),
};

export type IssuanceRow = RowOf<typeof issuanceColumns>;

export const STATUSES = { Authorized: '0', Issued: '1', Canceled: '7', Cancelled: '7' } as const;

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
  if (!/^[A-Za-z\d-]{1,12}$/.test(row.issuanceId)) {
    review.reject('pattern', 'issuanceId', 'expected up to 12 letters, digits and hyphens');
  }
  const reason = row.reason.toUpperCase();
  const type = readType(reason, row.type.toUpperCase(), review);
  const month = readDay(benefitMonth, MONTH_PATTERNS, 'benefitMonth', review)?.slice(0, 7);
  const authorized = readDay(authorizedDate, DAY_PATTERNS, 'authorizedDate', review);
  if (review.hasErrors || !type || !month || !authorized || amount === null) return undefined;
  return { type, reason, month, cents: amount, authorized };
}

export function readAffidavitDate(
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

/** When an issuance becomes available, and in what parts. */
export function scheduleParts(
  issuance: Issuance,
  row: IssuanceRow,
  today: string,
  review: Review,
): Benefit['parts'] {
  const { type, month, cents } = issuance;
  if (review.flag(row.treatmentCenter, 'treatmentCenter') === 'Y') return thirds(month, cents);

  if (type === 'REG') {
    review.require('a regular issuance', { ssn: row.ssn });
    const day = row.ssn === NO_SSN ? DAY_WITH_NO_SSN : DAY_BY_LAST_DIGIT[row.ssn.slice(-1)];
    return [{ available: `${month}-${day}`, cents }];
  }

  const monthBegins = `${month}-01`;
  return [{ available: today > monthBegins ? today : monthBegins, cents }];
}

/** Splits a treatment center's benefit in three. The odd cents go to the earliest parts. */
function thirds(month: string, cents: bigint): Benefit['parts'] {
  return TREATMENT_CENTER_DAYS.map((day, index) => ({
    available: `${month}-${day}`,
    cents: cents / 3n + (BigInt(index) < cents % 3n ? 1n : 0n),
  })).filter((part) => part.cents > 0n);
}
