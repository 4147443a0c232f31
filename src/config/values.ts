import { z } from 'zod';
import { DAY_MS } from '../common/values/dates.js';

// Schemas for the kinds of value that several config keys share. Every scalar arrives as text.

const MS_PER_UNIT: Readonly<Record<string, number>> = { ms: 1, s: 1e3, m: 6e4, h: 36e5, d: DAY_MS };

export const someText = z.string().min(1, 'it must not be empty');

/** A length of time such as `30s`, parsed to milliseconds. */
export const duration = z.string().transform((text, context) => {
  const [, count, unit = ''] = /^(\d+) ?(ms|s|m|h|d)$/.exec(text) ?? [];
  if (count) return Number(count) * (MS_PER_UNIT[unit] ?? 0);
  context.addIssue('expected a length of time such as 500ms, 30s, 5m, 12h or 3d');
  return z.NEVER;
});

export function describeDuration(ms: number): string {
  const [unit, size] = Object.entries(MS_PER_UNIT).findLast(([, size]) => ms % size === 0) ?? ['ms', 1];
  return `${ms / size}${unit}`;
}

export const timeOfDay = z.string().regex(/^([01]?\d|2[0-3]):[0-5]\d$/, 'expected a time such as "15:00"');

export const weekday = z.enum(['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat']);

export const timeZone = z
  .string()
  .refine(isTimeZone, 'expected the name of a time zone, such as America/New_York');

function isTimeZone(name: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone: name }));
  } catch {
    return false;
  }
}

/** One item or a list of them, parsed to a list. The `meta` tells the JSON Schema generator to allow both. */
export function oneOrMore<T extends z.ZodType>(item: T): z.ZodType<z.output<T>[]> {
  return z.preprocess(
    (given) => (given === undefined || Array.isArray(given) ? given : [given]),
    z.array(item).min(1, 'the list must not be empty').meta({ oneOrMore: true }),
  );
}

const DAYS_PER_YEAR = 365.25;

/** Parsed to days, rounded up, or `Infinity`. There is no unit `m`, which could mean minutes or months. */
const retentionPeriod = z
  .string()
  .regex(/^([1-9]\d{0,4} ?d|[1-9]\d? ?y|forever)$/, 'expected days or years, such as 90d or 3y, or forever')
  .transform((text) =>
    text === 'forever' ? Infinity : Math.ceil(parseInt(text) * (text.endsWith('y') ? DAYS_PER_YEAR : 1)),
  );

export const retentionSchema = z.strictObject({ files: retentionPeriod.prefault('3y') });
