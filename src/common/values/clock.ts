import { CronDate } from 'croner';

export type Clock = () => Date;

/**
 * The instant at which the clocks of a zone show a wall time. As in a schedule, a time that daylight saving skips
 * falls an hour later, and one that it repeats is the first of the two.
 */
export function toInstant(wall: string, timeZone: string): Date {
  return new CronDate(wall, timeZone).getDate();
}

/** The real clock, or one that stands still at a wall time. */
export function fixedClock(asOf: string | undefined, timeZone: string): Clock {
  if (asOf === undefined) return () => new Date();
  const instant = toInstant(asOf, timeZone);
  return () => instant;
}

/** The real clock, or one that runs on from a wall time, so that retries and schedules still come due. */
export function runningClock(asOf: string | undefined, timeZone: string): Clock {
  const shift = asOf === undefined ? 0 : toInstant(asOf, timeZone).getTime() - Date.now();
  return () => new Date(Date.now() + shift);
}
