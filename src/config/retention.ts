import { z } from 'zod';

const DAYS_PER_YEAR = 365.25;

/** Parsed to days, rounded up, or `Infinity`. There is no unit `m`, which could mean minutes or months. */
const retentionPeriod = z
  .string()
  .regex(/^([1-9]\d{0,4} ?d|[1-9]\d? ?y|forever)$/, 'expected days or years, such as 90d or 3y, or forever')
  .transform((text) =>
    text === 'forever' ? Infinity : Math.ceil(parseInt(text) * (text.endsWith('y') ? DAYS_PER_YEAR : 1)),
  );

export const retentionSchema = z.strictObject({ files: retentionPeriod.prefault('3y') });
