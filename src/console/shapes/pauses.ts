import { z } from 'zod';
import { givenText, instant, reason } from './common.js';

export const pause = z.object({
  kind: z.enum(['route', 'partner']),
  name: z.string(),
  who: z.string(),
  reason: z.string(),
  since: instant,
  until: instant.nullable(),
});
export type Pause = z.output<typeof pause>;

export const byName = z.object({ name: givenText(200) });

export const resumeOrder = z.strictObject({ reason });

export const pauseOrder = resumeOrder.extend({
  until: z.iso
    .datetime({ local: true, offset: true, error: 'expected a time such as 2026-03-03T06:00' })
    .refine((text) => text < '9999', 'expected an earlier time')
    .optional()
    .describe("When the pause ends by itself. Without an offset it is in the gateway's time zone"),
});
