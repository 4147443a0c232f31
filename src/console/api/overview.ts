import { z } from 'zod';
import { nextExpected } from '../../gateway/alerts/deadlines.js';
import { summarize } from '../../gateway/transfers/details.js';
import { nextRunAfter } from '../../gateway/receive/collate.js';
import { describeEndpoint, type Route } from '../../gateway/routes/route.js';
import { dismissAlert } from '../../storage/ledger/alerts.js';
import { listTransfers } from '../../storage/ledger/transfers.js';
import { actorOf } from '../access/guard.js';
import type { Api, Context } from '../context.js';
import { byId, reason } from '../shapes/common.js';
import { overview, type RouteStanding } from '../shapes/overview.js';
import { concernsOf, countOpen } from '../views/attention.js';
import { createVolumes } from '../views/volume.js';

export function overviewRoutes(api: Api, context: Context): void {
  const { ledger } = context;
  const volumeOf = createVolumes(context);

  async function standingOf(route: Route): Promise<RouteStanding> {
    const [last] = await listTransfers(ledger, { routes: [route.name], limit: 1 });
    return {
      name: route.name,
      work: route.mapping ?? route.format ?? null,
      from: describeEndpoint(route.from),
      to: [...new Set(route.to.map(describeEndpoint))],
      last: last ? summarize(last) : null,
      next: await nextOf(context, route),
      volume: await volumeOf(route.name),
    };
  }

  api.get(
    '/overview',
    { schema: { summary: 'What needs attention, and how each route stands', response: { 200: overview } } },
    async () => {
      const routes: RouteStanding[] = [];
      for (const route of context.site().routes) routes.push(await standingOf(route));
      const counts = await countOpen(ledger);
      const total = (status: string): number =>
        counts.reduce((sum, each) => sum + (each.status === status ? each.count : 0), 0);
      const open = { held: total('held'), retrying: total('retrying'), received: total('received') };
      return { attention: await concernsOf(ledger), open, routes };
    },
  );

  api.post(
    '/alerts/:id/dismiss',
    {
      config: { needs: 'operate' },
      schema: {
        summary: 'Close an alert whose trouble is accepted',
        params: byId,
        body: z.strictObject({ reason }),
      },
    },
    async (request, reply) => {
      await dismissAlert(ledger, request.params.id, {
        ...actorOf(request, context),
        why: request.body.reason,
      });
      return reply.code(204).send();
    },
  );
}

async function nextOf({ ledger, site, now }: Context, route: Route): Promise<RouteStanding['next']> {
  const expected = await nextExpected(ledger, site().config, route, now());
  if (expected) return { kind: 'expected', at: expected.toISOString() };
  if (!route.collate) return null;
  return { kind: 'scheduled', at: nextRunAfter(route.collate, site().config.timeZone, now()).toISOString() };
}
