import { z } from 'zod';

const DAYS_PER_YEAR = 365.25;

/** In days, a year's rounded up; `Infinity` is for ever. No unit is shorter, so `3m` cannot be taken for minutes. */
const keepingTime = z
  .string()
  .regex(/^([1-9]\d{0,4} ?d|[1-9]\d? ?y|forever)$/, 'expected days or years, such as 90d or 3y, or forever')
  .transform((text) =>
    text === 'forever' ? Infinity : Math.ceil(parseInt(text) * (text.endsWith('y') ? DAYS_PER_YEAR : 1)),
  );

export const retentionSchema = z.strictObject({ files: keepingTime.prefault('3y') });
