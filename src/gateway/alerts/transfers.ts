import type { Ledger, Transfer } from '../../storage/database/tables.js';
import { getTransfer } from '../../storage/ledger/transfers.js';
import { plural } from '../../common/values/text.js';
import { hasOverride } from '../transfers/overrides.js';
import { stillStanding, type RoutesCheck, type Trouble } from './trouble.js';

export const heldFiles: RoutesCheck = ({ ledger }) => ({
  scope: 'held',
  async find(standing) {
    const held = await ledger.selectFrom('transfers').selectAll().where('status', '=', 'held').execute();
    const troubles = held.map(holdOf);
    // One that is being translated again may be held again in a moment, which is no news.
    const heldIds = new Set(held.map(({ id }) => id));
    for (const alert of standing.filter(({ transferId }) => !heldIds.has(transferId ?? 0))) {
      const { step } = await getTransfer(ledger, alert.transferId ?? 0);
      if (step === 'translate') troubles.push(stillStanding(alert));
    }
    return troubles;
  },
  async resolutionOf({ transferId }) {
    // Not its reason, which may hold an operator's own words.
    const { id, status, cause } = await getTransfer(ledger, transferId ?? 0);
    if (status === 'failed') return `transfer ${id} was ${cause}`;
    if (status === 'held') return `transfer ${id} is now held for another cause`;
    return `transfer ${id} is no longer held; its status is ${status}`;
  },
});

function holdOf({ id, route, file, cause, reason }: Transfer): Trouble {
  return {
    key: `held ${id} ${cause}`,
    kind: cause === 'unconfirmed' ? cause : 'held',
    route,
    transferId: id,
    message: `${file} (transfer ${id}) is held: ${reason}`,
  };
}

/** Skipped records are an event, so each file's is raised at least once. It stands until a later file goes whole. */
export const skippedRecords: RoutesCheck = ({ ledger }) => ({
  scope: 'skipped',
  async find(standing) {
    const lastWhole = new Map<string | null, number>();
    for (const route of new Set(standing.map((alert) => alert.route)))
      lastWhole.set(route, await lastWholeTransfer(ledger, route));
    const open = standing.filter(
      ({ route, transferId, raisedAt }) =>
        raisedAt === null || (transferId ?? 0) > (lastWhole.get(route) ?? 0),
    );
    const fresh = await translated(ledger)
      .where('rejected', '>', 0)
      .where(({ not, exists, selectFrom }) =>
        not(
          exists(
            selectFrom('alerts')
              .select('alerts.id')
              .whereRef('alerts.transferId', '=', 'transfers.id')
              .where('kind', '=', 'skipped'),
          ),
        ),
      )
      .execute();
    // An operator who released a file past its rejects knows of them.
    return [...open.map(stillStanding), ...fresh.filter((each) => !hasOverride(each, 'rejects')).map(skipOf)];
  },
  resolutionOf: () => 'a later file has gone with no record skipped',
});

function translated(ledger: Ledger) {
  return ledger
    .selectFrom('transfers')
    .selectAll()
    .where((row) => row.or([row('status', 'in', ['delivered', 'collected']), row('step', '=', 'deliver')]));
}

async function lastWholeTransfer(ledger: Ledger, route: string | null): Promise<number> {
  const last = await translated(ledger)
    .where('route', '=', route)
    .where('rejected', '=', 0)
    .where('read', '>', 0)
    .orderBy('receivedAt', 'desc')
    .orderBy('id', 'desc')
    .limit(1)
    .executeTakeFirst();
  return last?.id ?? 0;
}

function skipOf({ id, route, file, read, rejected }: Transfer): Trouble {
  const message =
    `${file} (transfer ${id}) went without ${rejected} of its ${plural(read ?? 0, 'record')}, which failed ` +
    'their checks and were skipped. They are kept with the transfer, to be mended';
  return { key: `skipped ${id}`, kind: 'skipped', route, transferId: id, message };
}
