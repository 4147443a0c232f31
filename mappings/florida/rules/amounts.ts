import { daysBetween, daysInMonth } from '#sdk/format';
import type { Review } from '../../shared/review.js';
import type { Income, Submission } from '../formats/fsfn-submission.js';

const RECENTLY_ENDED_DAYS = 30;

/** What wages are multiplied and divided by to give a month's income. An hourly rate is first made weekly. */
const MONTHLY_FACTORS = {
  Annually: [1n, 12n],
  'Every 6 Months': [1n, 6n],
  Quarterly: [1n, 3n],
  Monthly: [1n, 1n],
  'Twice a Month': [2n, 1n],
  'Every Two Weeks': [214n, 100n],
  'Bi-Weekly': [214n, 100n],
  Weekly: [43n, 10n],
  Hourly: [43n, 10n],
} as const;

const EMPLOYMENT = /^(employment|earned)( income)?$|^wages$/i;

const BOARD_RATE_FREQUENCIES = { Daily: 'D', Monthly: 'M' } as const;

export interface CountedIncome {
  readonly type: string;
  readonly start: string | null;
  readonly end: string | null;
  readonly employment?: { readonly employer: string; readonly monthlyCents: bigint };
}

/** The incomes that FLORIDA is told of, as things stood on the day of the submission. */
export function countedIncomes(incomes: readonly Income[], day: string, review: Review): CountedIncome[] {
  return incomes.flatMap((income): CountedIncome[] => {
    const isEmployment = EMPLOYMENT.test(income.incomeType);
    if (!isEmployment && income.wages !== null)
      review.warn(
        'wages-not-sent',
        'incomeType',
        'an income has wages, which are sent only for the type Employment',
      );
    if (!isEmployment && review.flag(income.adultType, 'adultType') === 'Y') return [];
    if (!isOpenOrRecentlyEnded(income, day, review)) return [];

    const { incomeType: type, incomeStartDate: start, incomeEndDate: end, employerName: employer } = income;
    if (!isEmployment) return [{ type, start, end }];
    const employment = { employer, monthlyCents: monthlyCents(income, review) };
    return [{ type: 'Employment', start, end, employment }];
  });
}

/** What matters is the day on which the end was entered, whatever end date was entered. */
function isOpenOrRecentlyEnded({ incomeEndDate, endedOn }: Income, day: string, review: Review): boolean {
  if (incomeEndDate === null) return true;
  review.require('an income with an end date', { endedOn });
  return endedOn !== null && daysBetween(endedOn, day) <= RECENTLY_ENDED_DAYS;
}

function monthlyCents({ wages, wageFrequency, hoursPerWeek }: Income, review: Review): bigint {
  review.require('employment', { wages, wageFrequency });
  rejectNegative({ wages, hoursPerWeek }, review);
  const frequency = review.choice(MONTHLY_FACTORS, wageFrequency, 'wageFrequency');
  if (frequency === undefined || wages === null) return 0n;

  const [times, over] = MONTHLY_FACTORS[frequency];
  if (frequency !== 'Hourly') return divideRounding(wages * times, over);
  review.require('an hourly wage', { hoursPerWeek });
  // Hours are in hundredths.
  return divideRounding(wages * (hoursPerWeek ?? 0n) * times, over * 100n);
}

/** A month's board in whole dollars, because the ACFC screen takes no cents. */
export function boardDollars(submission: Submission, review: Review): bigint | undefined {
  const { boardRate, boardRateFrequency, placementApprovalDate } = submission;
  if (boardRate === null) return undefined;
  review.require('a board rate', { boardRateFrequency });
  rejectNegative({ boardRate }, review);
  if (review.choice(BOARD_RATE_FREQUENCIES, boardRateFrequency, 'boardRateFrequency') !== 'Daily') {
    return divideRounding(boardRate, 100n);
  }
  review.require('a daily board rate', { placementApprovalDate });
  if (placementApprovalDate === null) return undefined;
  return divideRounding(boardRate * BigInt(daysInMonth(placementApprovalDate)), 100n);
}

function rejectNegative(fields: Readonly<Record<string, bigint | null>>, review: Review): void {
  for (const [field, value] of Object.entries(fields)) {
    if (value !== null && value < 0n) review.reject('negative', field, 'it cannot be negative');
  }
}

/** Divides, rounding a half up. */
function divideRounding(dividend: bigint, divisor: bigint): bigint {
  return (2n * dividend + divisor) / (2n * divisor);
}
