import { z } from 'zod';
import { givenText, reason } from './common.js';

export const stateKind = z.object({ mapping: givenText(100), kind: givenText(100) });
export type StateKind = z.output<typeof stateKind>;

const key = givenText(500).describe('Names one entry. It may be personal data, so it is never in an address');

export const stateQuery = z.strictObject({ reason, key: key.optional() });

export const shownState = z.object({
  table: z.array(z.array(z.string()).readonly()).readonly().describe('The headings, and then the rows'),
  notes: z.array(z.string()).readonly(),
});
export type ShownState = z.output<typeof shownState>;

export const stateCorrection = z
  .strictObject({
    reason,
    key,
    fields: z.record(givenText(200), z.string().max(500)).default({}),
    forget: z.boolean().default(false),
  })
  .refine(
    ({ fields, forget }) => !forget || Object.keys(fields).length === 0,
    'give either fields or forget',
  );

export const stateLoad = z.strictObject({
  reason,
  replace: z.stringbool().default(false).describe('Correct the entries that the state has already'),
});

export const stateChanged = z.object({ message: z.string() });
