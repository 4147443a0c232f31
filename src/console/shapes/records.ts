import { z } from 'zod';
import { count } from './common.js';
import { columns, severity } from './results.js';
import { archivedFile } from './transfers.js';

const field = z.object({
  name: z.string(),
  start: count,
  length: count,
  picture: z.string(),
  masked: z.boolean(),
  value: z.string().nullable().describe('null where it is masked, a blank number, or cannot be decoded'),
});
export type RecordField = z.output<typeof field>;

const problem = z.object({
  severity,
  code: z.string(),
  message: z.string(),
  field: z.string().optional(),
  columns: columns.optional(),
});
export type RecordProblem = z.output<typeof problem>;

export const shownRecord = z.object({
  number: count,
  type: z.string().nullable(),
  offset: count,
  length: count,
  cells: z
    .array(z.object({ character: z.string(), hex: z.string() }).nullable())
    .describe('One for each column; null where it is masked'),
  fields: z.array(field),
  problems: z.array(problem),
  masking: z
    .enum(['personal', 'unmarked', 'misfit', 'none'])
    .describe(
      'Only personal fields; all, as the layout marks none; all, as the record does not fit it; or revealed',
    ),
});
export type ShownRecord = z.output<typeof shownRecord>;

const line = z.object({ number: count, type: z.string().nullable(), text: z.string(), bad: z.boolean() });

export const recordPage = z.object({
  transferId: count,
  file: archivedFile,
  format: z.string().nullable(),
  encoding: z.string(),
  framing: z.string(),
  total: count.nullable().describe('null until it is known'),
  fault: z.string().nullable().describe('Why the file, or the rest of it, cannot be cut into records'),
  lines: z.array(line).describe('The start of each record of the page, masked'),
  record: shownRecord.nullable().describe('The one asked for, or the last if there are fewer'),
  flagged: z
    .object({ previous: count.nullable(), next: count.nullable() })
    .describe('The nearest with findings'),
});
export type RecordPage = z.output<typeof recordPage>;
