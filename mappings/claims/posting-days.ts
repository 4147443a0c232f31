import { daysBetween } from '#sdk/format';
import { setting } from '#sdk/mapping';

/** How long a claim system may take to post money that a partner has reported. */
export const postingDays = setting.count().default(21);

/** Gives the test of whether money of some date may still be missing from the claim system's balance. */
export function postingWindow(now: string, days: number): (date: string) => boolean {
  return (date) => daysBetween(date, now) <= days;
}
