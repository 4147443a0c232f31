import { Readable } from 'node:stream';
import { z } from 'zod';
import { loadDetails, summarize } from '../../gateway/transfers/details.js';
import { discard } from '../../gateway/transfers/discard.js';
import { release, retry } from '../../gateway/transfers/operations.js';
import { recall } from '../../gateway/transfers/recall.js';
import { resend } from '../../gateway/transfers/resend.js';
import { appendAudit } from '../../storage/ledger/audit.js';
import { ConflictError } from '../../storage/ledger/changes.js';
import { getTransfer, listTransfers } from '../../storage/ledger/transfers.js';
import { getActor } from '../guard.js';
import type { Api, Context } from '../context.js';
import { byId, paging } from '../shapes/common.js';
import { ACTIONS, order, transfer, transferDetails, transferFilter } from '../shapes/transfers.js';
import { listChoices } from '../views/choices.js';
import { toLedgerFilter, transfersAsCsv } from '../views/transfers.js';
import { asAttachment } from '../replies.js';

const OPERATIONS = { retry, release, resend, recall, discard };

const SUMMARIES = {
  retry: 'Translate a held file again, or end a back-off',
  release: 'Override what holds a transfer',
  resend: 'Send the archived output again',
  recall: 'Take a delivered transfer back, and undo its changes to the state',
  discard: 'Give a transfer up',
} as const;

export function transferRoutes(api: Api, context: Context): void {
  const { home, ledger } = context;

  api.get(
    '/transfers',
    {
      schema: {
        summary: 'Transfers, newest first',
        querystring: transferFilter.extend(paging),
        response: { 200: z.array(transfer) },
      },
    },
    async ({ query: { after, limit, ...filter } }) =>
      (await listTransfers(ledger, { ...toLedgerFilter(context, filter), after, limit })).map(summarize),
  );

  api.get(
    '/transfers.csv',
    {
      exposeHeadRoute: false,
      schema: { summary: 'All transfers that match, as CSV', querystring: transferFilter },
    },
    async (request, reply) => {
      const filters = Object.entries(request.query).map(([key, value]) => `${key} ${value}`);
      const entry = { action: 'exported', target: 'transfers', detail: filters.join(', ') || 'all' };
      await appendAudit(ledger, getActor(request, context), entry);
      const lines = transfersAsCsv(ledger, toLedgerFilter(context, request.query));
      return asAttachment(reply, 'transfers.csv', 'text/csv; charset=utf-8').send(Readable.from(lines));
    },
  );

  api.get(
    '/transfers/:id',
    {
      schema: {
        summary: 'All that is known of a transfer',
        params: byId,
        response: { 200: transferDetails },
      },
    },
    async ({ params: { id } }) => ({
      ...(await loadDetails(ledger, id)),
      choices: await listChoices(context, id),
    }),
  );

  for (const action of ACTIONS) {
    api.post(
      `/transfers/:id/${action}`,
      {
        config: { needs: 'operate' },
        schema: { summary: SUMMARIES[action], params: byId, body: order, response: { 200: transfer } },
      },
      async (request) => {
        const { id } = request.params;
        const { reason: why, seen, ...statements } = request.body;
        if (seen !== undefined && seen !== (await getTransfer(ledger, id)).updatedAt)
          throw new ConflictError(`transfer ${id}`);
        const given = { ...getActor(request, context), ...statements, home, why, isSignedIn: true };
        return summarize(await OPERATIONS[action](ledger, context.site().routes, id, given));
      },
    );
  }
}
