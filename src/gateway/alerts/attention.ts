import { DAY_MS } from '../../common/values/dates.js';
import type { Transfer } from '../../storage/database/tables.js';
import { openAlerts, type Alert } from '../../storage/ledger/alerts.js';
import { listPauses, pauseReason } from '../../storage/ledger/pause.js';
import { listTransfers, listTransfersWith } from '../../storage/ledger/transfers.js';
import type { Route } from '../routes/route.js';
import { describePause } from '../transfers/pause.js';
import type { AlertContext } from './conditions.js';
import { listFailingSources } from './failing.js';

/** Only this many held transfers, and as many retrying ones, are listed: the oldest. */
const MOST_TRANSFERS = 10;
/** A duplicate is listed for long enough to be seen after a weekend. */
const DUPLICATE_DAYS = 3;
const DEADLINE_KINDS = ['overdue', 'uncollected'];

interface AttentionItem {
  readonly kind: string;
  readonly alertId?: number;
  readonly route: string | null;
  readonly transferId: number | null;
  readonly file: string | null;
  readonly message: string;
  readonly since: string | null;
}

const ABOUT_NOTHING = { route: null, transferId: null, file: null, since: null };

/**
 * What an operator should look at, the most urgent first: the open alerts, and the conditions that will become alerts
 * if they last. Held transfers stand in for their alerts, so that dismissing one does not hide a file that is still held.
 */
export async function listAttention(
  { ledger, config, now }: Pick<AlertContext, 'ledger' | 'config' | 'now'>,
  routes: readonly Route[],
): Promise<AttentionItem[]> {
  const items: AttentionItem[] = [];
  const paused = await pauseReason(ledger);
  if (paused !== undefined)
    items.push({ ...ABOUT_NOTHING, kind: 'paused', message: `Nothing is being sent: ${paused}` });
  for (const pause of await listPauses(ledger, now())) {
    const message = `${describePause(pause, config.timeZone)}: ${pause.reason}`;
    const route = pause.kind === 'route' ? pause.name : null;
    items.push({ ...ABOUT_NOTHING, kind: 'paused', route, message, since: pause.since });
  }

  for (const status of ['held', 'retrying'] as const)
    items.push(...(await listTransfersWith(ledger, { status }, MOST_TRANSFERS)).map(fromTransfer));

  const alerts = (await openAlerts(ledger)).filter(({ kind }) => kind !== 'held' && kind !== 'unconfirmed');
  const kinds = [...new Set([...DEADLINE_KINDS, ...alerts.map(({ kind }) => kind)])];
  alerts.sort((one, other) => kinds.indexOf(one.kind) - kinds.indexOf(other.kind));
  for (const alert of alerts) items.push(fromAlert(alert));

  for (const { route, error, polledAt } of await listFailingSources(ledger, routes)) {
    if (alerts.some((alert) => alert.kind === 'failing' && alert.route === route.name)) continue;
    items.push({ ...ABOUT_NOTHING, kind: 'source', route: route.name, message: error, since: polledAt });
  }

  const since = new Date(now().getTime() - DUPLICATE_DAYS * DAY_MS);
  const duplicates = await listTransfers(ledger, { statuses: ['duplicate'], since, limit: MOST_TRANSFERS });
  return [...items, ...duplicates.map(fromTransfer)];
}

function fromTransfer({ id, status, route, file, reason, receivedAt }: Transfer): AttentionItem {
  return { kind: status, route, transferId: id, file, message: reason ?? '', since: receivedAt };
}

function fromAlert({ id, kind, route, transferId, message, raisedAt }: Alert): AttentionItem {
  return { kind, alertId: id, route, transferId, file: null, message, since: raisedAt };
}
