import { z } from 'zod';
import { count, givenNumber, givenText, instant, reason } from './common.js';

const input = givenText(255).optional().describe('The name of an input or of its file, if there are several');

export const inputChoice = z.strictObject({ reason, input, fileId: givenNumber.optional() });

export const recordRepair = z
  .strictObject({
    reason,
    input,
    fileId: z.int().positive().optional(),
    seen: instant
      .optional()
      .describe("The transfer's updatedAt. If it has changed since, the order is refused"),
    record: z.int().positive().describe('The number that its findings give'),
    fields: z.record(givenText(200), z.string().max(32_767)).optional().describe('New values, by field name'),
    drop: z.literal(true).optional(),
  })
  .refine(
    ({ fields, drop }) => (fields === undefined) !== (drop === undefined),
    'give either fields or drop',
  );

export const repaired = z.object({
  message: z.string().describe("The timeline's words, which give no value"),
});

export const repairableInputs = z.array(
  z.object({
    input: z.string(),
    fileId: count,
    file: z.string(),
    rejected: count,
    repairs: z.array(z.object({ record: count, fields: z.array(z.string()), dropped: z.boolean() })),
  }),
);
export type RepairableInput = z.output<typeof repairableInputs>[number];
