import { wallTime } from './dates.js';

export type Clock = () => Date;

/** The instant at which the clocks of a zone show a wall time. */
export function toInstant(wall: string, timeZone: string): Date {
  const asUtc = Date.parse(`${wall}Z`);
  const offsetAt = (ms: number): number => Date.parse(`${wallTime(new Date(ms), timeZone)}Z`) - ms;
  return new Date(asUtc - offsetAt(asUtc - offsetAt(asUtc)));
}

/** The real clock, or one that stands at a wall time. */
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
