import { z } from 'zod';
import { UsageError } from '../../common/errors/errors.js';
import { listAudit, verifyAudit } from '../../storage/ledger/audit.js';
import type { Api, Context } from '../context.js';
import { HttpError } from '../replies.js';
import { givenText, paging } from '../shapes/common.js';
import { auditEntry, auditVerdict, formatDetails, formatSummary, partners } from '../shapes/reference.js';
import { describeFormat, summarizeFormat } from '../views/formats.js';
import { describePartners } from '../views/partners.js';

const auditFilter = z.strictObject({
  who: givenText(200).optional(),
  action: givenText(50).optional(),
  ...paging,
});

export function referenceRoutes(api: Api, context: Context): void {
  const { ledger, site } = context;

  api.get(
    '/formats',
    { schema: { summary: 'The formats', response: { 200: z.array(formatSummary) } } },
    async () => (await site().catalog.formats()).map(summarizeFormat),
  );

  api.get(
    '/formats/:id',
    {
      schema: {
        summary: "A format's layouts, provenance and assumptions",
        params: z.object({ id: givenText(100) }),
        response: { 200: formatDetails },
      },
    },
    ({ params }) =>
      site()
        .catalog.format(params.id)
        .then(describeFormat, (error: unknown) => {
          throw error instanceof UsageError ? new HttpError(404, error.message) : error;
        }),
  );

  api.get('/partners', { schema: { summary: 'Partners and remotes', response: { 200: partners } } }, () =>
    describePartners(context),
  );

  const config = { needs: 'audit' } as const;
  api.get(
    '/audit',
    {
      config,
      schema: {
        summary: 'The audit trail, newest first',
        querystring: auditFilter,
        response: { 200: z.array(auditEntry) },
      },
    },
    ({ query }) => listAudit(ledger, query),
  );

  api.get(
    '/audit/verification',
    {
      config,
      schema: { summary: "Check the audit trail's chain of hashes", response: { 200: auditVerdict } },
    },
    () => verifyAudit(ledger),
  );
}
