import { z } from 'zod';
import { count, instant } from './common.js';
import { transfer } from './transfers.js';

const attentionItem = z.object({
  kind: z.string().describe('held, retrying, overdue, uncollected, paused, or the kind of another alert'),
  alertId: count.optional().describe('Set if it is an alert, which can be dismissed'),
  route: z.string().nullable(),
  transferId: count.nullable(),
  file: z.string().nullable(),
  message: z.string(),
  since: instant.nullable(),
});
export type AttentionItem = z.output<typeof attentionItem>;

const dayVolume = z.object({ day: z.string(), files: count, records: count, sent: count });
export type DayVolume = z.output<typeof dayVolume>;

const routeSummary = z.object({
  name: z.string(),
  work: z.string().nullable().describe('Its mapping or format; null if it only moves files'),
  from: z.string(),
  to: z.array(z.string()),
  last: transfer.nullable(),
  next: z.object({ at: instant, kind: z.enum(['expected', 'scheduled']) }).nullable(),
  volume: z.array(dayVolume).describe('By the day of arrival, oldest first'),
});
export type RouteSummary = z.output<typeof routeSummary>;

export const overview = z.object({
  attention: z
    .array(attentionItem)
    .describe('The most pressing first, with the oldest few of the held and the retrying'),
  open: z.object({ held: count, retrying: count, received: count }),
  routes: z.array(routeSummary),
});
export type Overview = z.output<typeof overview>;
