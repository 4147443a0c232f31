import { openAlerts } from '../../storage/ledger/alerts.js';
import { pauseReason } from '../../storage/ledger/pause.js';
import type { Ledger } from '../../storage/database/tables.js';
import type { Concern } from '../shapes/overview.js';

const MOST_OF_A_KIND = 10;

export const OPEN_STATUSES = ['held', 'retrying', 'received'] as const;
type OpenStatus = (typeof OPEN_STATUSES)[number];

/** How many transfers have not ended, for each route and status that has any. */
export async function countOpen(ledger: Ledger): Promise<{ route: string; status: string; count: number }[]> {
  const rows = await ledger
    .selectFrom('transfers')
    .select(({ fn }) => ['route', 'status', fn.countAll().as('count')])
    .where('status', 'in', OPEN_STATUSES)
    .groupBy(['status', 'route'])
    .execute();
  return rows.map((row) => ({ ...row, count: Number(row.count) }));
}

/** What somebody should look at, the most pressing first. */
export async function concernsOf(ledger: Ledger): Promise<Concern[]> {
  const paused = await pauseReason(ledger);
  const alerts = await alertsOf(ledger);
  const isAlerted = ({ route }: Concern): boolean =>
    alerts.some((alert) => alert.kind === 'failing' && alert.route === route);
  const ofGateway = { route: null, transferId: null, file: null, since: null };
  return [
    ...(paused === undefined
      ? []
      : [{ ...ofGateway, kind: 'paused', message: `Nothing is being sent: ${paused}` }]),
    ...(await stuck(ledger, 'held')),
    ...(await stuck(ledger, 'retrying')),
    ...alerts,
    ...(await failingSources(ledger)).filter((source) => !isAlerted(source)),
  ];
}

async function stuck(ledger: Ledger, status: OpenStatus): Promise<Concern[]> {
  const transfers = await ledger
    .selectFrom('transfers')
    .select(['id', 'route', 'file', 'reason', 'receivedAt'])
    .where('status', '=', status)
    .orderBy('receivedAt')
    .limit(MOST_OF_A_KIND)
    .execute();
  return transfers.map(({ id, route, file, reason, receivedAt }) => {
    return { kind: status, route, transferId: id, file, message: reason ?? '', since: receivedAt };
  });
}

/** Deadlines first. The alerts about held files are left out, since those files are listed by themselves. */
async function alertsOf(ledger: Ledger): Promise<Concern[]> {
  const open = (await openAlerts(ledger)).filter(({ kind }) => kind !== 'held' && kind !== 'unconfirmed');
  return [...new Set(['overdue', 'uncollected', ...open.map(({ kind }) => kind)])]
    .flatMap((kind) => open.filter((alert) => alert.kind === kind))
    .map(({ id, kind, route, transferId, message, raisedAt }) => {
      return { kind, alertId: id, route, transferId, file: null, message, since: raisedAt };
    });
}

/** At once, where an alert waits to see whether the trouble lasts. */
async function failingSources(ledger: Ledger): Promise<Concern[]> {
  const routes = await ledger.selectFrom('routes').selectAll().where('failures', '>', 0).execute();
  return routes.map(({ name, error, polledAt }) => {
    return {
      kind: 'source',
      route: name,
      transferId: null,
      file: null,
      message: error ?? '',
      since: polledAt,
    };
  });
}
