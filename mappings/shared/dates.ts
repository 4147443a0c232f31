import { daysBetween } from '#sdk/format';
import type { At } from '#sdk/mapping';

/** How far a date may lie before and after the day of the run. */
interface DateLimits {
  readonly daysBefore: number;
  readonly daysAfter: number;
}

type Day = string | null | undefined;

export function isFarFromRun(day: Day, now: string, limits: DateLimits): boolean {
  if (!day) return false;
  const ahead = daysBetween(now.slice(0, 10), day.slice(0, 10));
  return ahead > limits.daysAfter || -ahead > limits.daysBefore;
}

/** Warns of a date far from the run's, which is likely a slip in the year or a row of an old file. */
export function flagFarDate(day: Day, now: string, limits: DateLimits, field: string, at: At): boolean {
  if (!day || !isFarFromRun(day, now, limits)) return false;
  const side = day > now ? `${limits.daysAfter} days after` : `${limits.daysBefore} days before`;
  at.remark({
    severity: 'warning',
    code: 'date-far-from-run',
    field,
    message: `is more than ${side} this run`,
  });
  return true;
}
