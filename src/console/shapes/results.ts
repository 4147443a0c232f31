import { z } from 'zod';
import { count, dollars } from './common.js';

export const severity = z.enum(['error', 'warning', 'note']);
export const columns = z.array(count).readonly().describe('The first and the last, counted from 1');

const tally = <T extends z.ZodType>(of: T) => ({ read: of, used: of, filtered: of, rejected: of });

export const finding = z.object({
  severity,
  code: z.string(),
  file: z.string(),
  record: count.nullable(),
  field: z.string().nullable(),
  columns: columns.optional(),
  cell: z.string().optional(),
  message: z.string(),
});
export type Finding = z.output<typeof finding>;

const inputResult = z.object({
  name: z.string(),
  file: z.string(),
  format: z.string().optional(),
  form: z.object({ encoding: z.string(), framing: z.string() }).optional(),
  records: count.describe('Physical records, as a TAG counts them'),
  ...tally(count),
  amounts: z.object(tally(dollars)).optional(),
  unreadableAmounts: count.optional().describe('Records whose amount is missing from the amounts'),
  filteredBy: z.record(z.string(), count),
  controls: z.array(z.object({ field: z.string(), stated: z.string(), computed: z.string() })).readonly(),
});
export type InputResult = z.output<typeof inputResult>;

export const result = z.object({
  status: z.enum(['ok', 'held']),
  ...tally(count),
  written: count,
  inputs: z.array(inputResult).readonly(),
  findingCounts: z
    .array(z.object({ severity, code: z.string(), field: z.string().nullable(), count }))
    .readonly(),
  figures: z.record(z.string(), z.string()),
  openItems: z
    .array(
      z.object({
        kind: z.string(),
        title: z.string(),
        count,
        amount: dollars.optional(),
        oldestHours: count,
      }),
    )
    .readonly()
    .optional()
    .describe('What was open after the run'),
});
export type Result = z.output<typeof result>;

export const checked = z.object({
  format: z
    .string()
    .nullable()
    .describe('The format that it was checked as; null if none was given and none fits'),
  detection: z
    .object({
      encoding: z.string(),
      framing: z.string(),
      recordLength: count.nullable(),
      formats: z.array(z.string()).readonly(),
      hints: z.array(z.string()).readonly(),
    })
    .nullable(),
  result: result.nullable(),
  findings: z.array(finding).readonly(),
});
export type Checked = z.output<typeof checked>;
