import { z } from 'zod';

/** The shapes of requests and answers. They validate, describe the API, and give the pages their types. */

export const instant = z.string().meta({ format: 'date-time' });
export const count = z.number().int();
export const dollars = z.string().describe('Dollars, as exact decimal text');

/** Text from a request. NUL is refused, because PostgreSQL cannot store it. */
export const givenText = (most: number): z.ZodString =>
  z
    .string()
    .max(most)
    .regex(/^[^\0]*$/, 'it must not hold a NUL');

export const givenNumber = z.coerce.number().int().min(1).max(Number.MAX_SAFE_INTEGER);
export const byId = z.object({ id: givenNumber });

export const reason = givenText(500)
  .trim()
  .min(1, 'say why')
  .describe('Why. It is kept in the audit trail, so give no personal data');

export const paging = {
  after: givenNumber.optional().describe('The id of the last item of the page before'),
  limit: givenNumber.max(1000).default(50),
};

export const failure = z.object({ error: z.string() });
