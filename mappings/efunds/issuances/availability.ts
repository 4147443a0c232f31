import type { Review } from '../../shared/review.js';
import type { Benefit, Issuance } from '../state.js';
import type { IssuanceRow } from './issuance-row.js';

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
export function partsOf(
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

/** The odd cents go to the earliest parts. */
function thirds(month: string, cents: bigint): Benefit['parts'] {
  return TREATMENT_CENTER_DAYS.map((day, index) => ({
    available: `${month}-${day}`,
    cents: cents / 3n + (BigInt(index) < cents % 3n ? 1n : 0n),
  })).filter((part) => part.cents > 0n);
}
