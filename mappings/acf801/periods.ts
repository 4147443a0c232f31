/** The report months from which the standards changed, as `yyyyMM`. */
export const SINCE = {
  firstReport: '199804',
  /** Fiscal year 2000: ethnicity is required, and no longer stands in for a race. */
  ethnicity: '199910',
  /** The SSN becomes optional, and the case number takes its place. */
  optionalSsn: '200010',
  familySize: '200201',
  /** Fiscal year 2003: each race is required. */
  race: '200210',
  /** The emergency reasons for care, and amounts up to $2,000. */
  emergencies: '200610',
  /** The Social Security Administration begins to issue the ranges that the bulletin bars. */
  randomSsns: '201107',
} as const;

/** What is wrong with these months as one submission, which is one month or a quarter in order. */
export function monthsProblem(months: readonly string[]): string | undefined {
  if (months.length <= 1) return undefined;
  const sorted = months.toSorted();
  const first = Number(sorted[0]);
  const beginsQuarter = (first % 100) % 3 === 1;
  if (months.length !== 3 || !beginsQuarter || sorted.some((month, index) => Number(month) !== first + index))
    return `a submission is one month or the three months of a quarter, and this has ${months.join(', ')}`;
  return sorted.join() === months.join()
    ? undefined
    : `the months of a quarter must be in chronological order, and these are ${months.join(', ')}`;
}
