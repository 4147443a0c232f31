import { z } from 'zod';
import { STATUSES } from '../../storage/database/tables.js';
import { count, dollars, givenText, instant, reason } from './common.js';
import { finding, result } from './results.js';

const status = z.enum(STATUSES);
const day = z.iso
  .date('expected a day such as 2026-03-02')
  .refine((text) => text < '9999', 'expected an earlier day');

export const transferFilter = z.strictObject({
  route: givenText(200).optional(),
  partner: givenText(200).optional().describe('A partner or a remote, at either end of the route'),
  status: status.optional(),
  from: day.optional().describe("The first day, in the gateway's time zone"),
  to: day.optional().describe('The last day'),
  name: givenText(200)
    .optional()
    .describe('Part of a name that the file came or went under; * stands for anything'),
});
export type TransferFilter = z.output<typeof transferFilter>;

export const transfer = z.object({
  id: count,
  route: z.string(),
  file: z.string(),
  status,
  cause: z.string().nullable(),
  reason: z.string().nullable(),
  read: count.nullable(),
  used: count.nullable(),
  filtered: count.nullable(),
  rejected: count.nullable(),
  written: count.nullable(),
  receivedAt: instant,
  updatedAt: instant,
  deliveredAt: instant.nullable(),
});
export type Transfer = z.output<typeof transfer>;

export const archivedFile = z.object({
  id: count,
  role: z.enum(['input', 'encrypted', 'output', 'report', 'rejects', 'changes', 'abandoned']),
  label: z.string(),
  name: z.string(),
  size: count,
  sha256: z.string(),
  format: z.string().nullable(),
  encoding: z.string().nullable(),
  framing: z.string().nullable(),
  records: count.nullable(),
  details: count.nullable(),
  amount: dollars.nullable(),
  tagCount: count.nullable(),
});
export type ArchivedFile = z.output<typeof archivedFile>;

const delivery = z.object({
  id: count,
  fileId: count,
  destination: z.string(),
  state: z.string(),
  name: z.string().nullable(),
  partner: z.string().nullable(),
  attempts: count,
  dueAt: instant.nullable(),
  error: z.string().nullable(),
  deliveredAt: instant.nullable(),
  collectedAt: instant.nullable(),
});
export type Delivery = z.output<typeof delivery>;

const event = z.object({
  at: instant,
  kind: z.string(),
  message: z.string(),
  who: z.string().nullable(),
  why: z.string().nullable(),
});

export const ACTIONS = ['retry', 'release', 'resend', 'recall', 'discard'] as const;

const statement = z.enum(['allowEmpty', 'neverProcessed', 'keepState']);

const choice = z.object({
  action: z.enum(ACTIONS),
  effect: z.string(),
  statement: statement.optional().describe('What the order must also state'),
  optionalStatements: z.array(statement).optional().describe('What it may state, if it is refused without'),
});
export type Choice = z.output<typeof choice>;

const outputTotals = z.object({
  output: z.string(),
  runs: z
    .array(
      z.object({
        transferId: count,
        receivedAt: instant,
        records: count.nullable(),
        amount: dollars.nullable(),
      }),
    )
    .readonly()
    .describe('This transfer, and then the last that went and were not empty'),
});

export const transferDetails = transfer.extend({
  events: z.array(event).readonly(),
  inputs: z.array(archivedFile).readonly(),
  outputs: z.array(archivedFile).readonly(),
  reports: z.array(archivedFile).readonly(),
  deliveries: z.array(delivery).readonly(),
  result: result.nullable(),
  findings: z.array(finding).readonly(),
  totals: z.array(outputTotals).readonly().describe('Empty unless a guard holds it'),
  choices: z.array(choice).describe('What an operator can do with it now, the likeliest first'),
});
export type TransferDetails = z.output<typeof transferDetails>;

export const order = z.strictObject({
  reason,
  seen: instant
    .optional()
    .describe("The transfer's updatedAt. If it has changed since, the order is refused"),
  allowEmpty: z.boolean().optional().describe('Release it although nothing of a file would be left'),
  neverProcessed: z.boolean().optional().describe('The partner states that it never processed the file'),
  keepState: z.boolean().optional().describe("Recall or discard it, and leave the mapping's state as it is"),
  to: givenText(500).optional().describe('Resend to this destination only'),
});
