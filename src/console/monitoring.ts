import type { FastifyRequest } from 'fastify';
import { collectDefaultMetrics, Gauge, Registry } from 'prom-client';
import { pauseReason } from '../storage/ledger/pause.js';
import { getRouteHealth } from '../storage/ledger/routes.js';
import { isLoopback } from '../auth/sign-in.js';
import type { Api, Context } from './context.js';
import { HttpError } from './replies.js';
import { countOpen, findLastDeliveryTime, OPEN_STATUSES } from '../storage/ledger/statistics.js';

export function monitoringRoutes(
  app: Api,
  context: Context,
  guard: (request: FastifyRequest) => Promise<void>,
): void {
  const processMetrics = new Registry();
  collectDefaultMetrics({ register: processMetrics });

  app.get('/healthz', () => ({ status: 'ok' }));

  app.get('/readyz', async () => {
    await pauseReason(context.ledger).catch(() => {
      throw new HttpError(503, 'the ledger does not answer');
    });
    return { status: 'ready' };
  });

  app.get('/metrics', async (request, reply) => {
    const { metrics } = context.settings;
    if (metrics !== 'open' && !(metrics === 'local' && isLocal(request))) await guard(request);
    const registry = Registry.merge([await measure(context), processMetrics]);
    return reply.type(registry.contentType).send(await registry.metrics());
  });
}

/** A request that a proxy on this machine forwards is not local, although it comes from loopback. */
function isLocal({ socket, headers }: FastifyRequest): boolean {
  return (
    isLoopback(socket.remoteAddress) &&
    !(headers['x-forwarded-for'] ?? headers.forwarded ?? headers['x-real-ip'])
  );
}

/** Reads the metrics from the ledger at each scrape, so that every node gives the same figures and a restart loses none. */
async function measure({ ledger, site, now }: Context): Promise<Registry> {
  const registry = new Registry();
  const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
    new Gauge({ name: `crossdock_${name}`, help, labelNames, registers: [registry] });
  const success = gauge(
    'route_last_success_age_seconds',
    'Since the route last delivered; +Inf if never',
    'route',
  );
  const poll = gauge('route_last_poll_age_seconds', 'Since its source last answered; +Inf if never', 'route');
  const open = gauge('transfers_open', 'Transfers that have not ended', 'route', 'status');
  const secondsSince = (time?: string | null): number =>
    time ? Math.max(0, now().getTime() - Date.parse(time)) / 1000 : Infinity;

  for (const { name: route } of site().routes) {
    success.set({ route }, secondsSince(await findLastDeliveryTime(ledger, route)));
    poll.set({ route }, secondsSince((await getRouteHealth(ledger, route)).polledAt));
    for (const status of OPEN_STATUSES) open.set({ route, status }, 0);
  }
  for (const { count, ...labels } of await countOpen(ledger)) open.set(labels, count);
  gauge('deliveries_paused', '1 while deliveries are paused').set(
    (await pauseReason(ledger)) === undefined ? 0 : 1,
  );
  return registry;
}
