import { z } from 'zod';
import { nextExpected } from '../../gateway/alerts/deadlines.js';
import { summarize } from '../../gateway/transfers/details.js';
import { nextRunAfter } from '../../gateway/receive/scheduled-batch.js';
import { describeEndpoint } from '../../config/endpoint.js';
import type { Route } from '../../gateway/routes/route.js';
import { dismissAlert } from '../../storage/ledger/alerts.js';
import { listTransfers } from '../../storage/ledger/transfers.js';
import { getActor } from '../guard.js';
import type { Api, Context } from '../context.js';
import { byId, reason } from '../shapes/common.js';
import { overview, type RouteSummary } from '../shapes/overview.js';
import { createVolumeCounter } from '../views/transfers.js';
import { listAttention } from '../../gateway/alerts/attention.js';
import { countOpen } from '../../storage/ledger/statistics.js';

export function overviewRoutes(api: Api, context: Context): void {
  const { ledger } = context;
  const countRecentDays = createVolumeCounter(context);

  async function summarizeRoute(route: Route): Promise<RouteSummary> {
    const [last] = await listTransfers(ledger, { routes: [route.name], limit: 1 });
    return {
      name: route.name,
      work: route.mapping ?? route.format ?? null,
      from: describeEndpoint(route.from),
      to: [...new Set(route.to.map(describeEndpoint))],
      last: last ? summarize(last) : null,
      next: await findNext(context, route),
      volume: await countRecentDays(route.name),
    };
  }

  api.get(
    '/overview',
    { schema: { summary: 'What needs attention, and the state of each route', response: { 200: overview } } },
    async () => {
      const routes: RouteSummary[] = [];
      for (const route of context.site().routes) routes.push(await summarizeRoute(route));
      const counts = await countOpen(ledger);
      const total = (status: string): number =>
        counts.reduce((sum, each) => sum + (each.status === status ? each.count : 0), 0);
      const open = { held: total('held'), retrying: total('retrying'), received: total('received') };
      const site = context.site();
      const attention = await listAttention({ ...context, config: site.config }, site.routes);
      return { attention, open, routes };
    },
  );

  api.post(
    '/alerts/:id/dismiss',
    {
      config: { needs: 'operate' },
      schema: {
        summary: 'Close an alert whose condition is accepted',
        params: byId,
        body: z.strictObject({ reason }),
      },
    },
    async (request, reply) => {
      await dismissAlert(ledger, request.params.id, {
        ...getActor(request, context),
        why: request.body.reason,
      });
      return reply.code(204).send();
    },
  );
}

async function findNext({ ledger, site, now }: Context, route: Route): Promise<RouteSummary['next']> {
  const expected = await nextExpected(ledger, site().config, route, now());
  if (expected) return { kind: 'expected', at: expected.toISOString() };
  if (!route.collate) return null;
  return { kind: 'scheduled', at: nextRunAfter(route.collate, site().config.timeZone, now()).toISOString() };
}
