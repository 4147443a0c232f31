import type { Transfer } from '../../storage/database/tables.js';
import { getTransfer, listTransfersWith } from '../../storage/ledger/transfers.js';
import { isGuard } from '../../storage/ledger/held-runs.js';
import { hasGone } from '../../storage/ledger/gone.js';
import { plural } from '../../common/values/text.js';
import { hasOverride } from '../transfers/overrides.js';
import { stillActive, type CreateCheck, type Condition } from './conditions.js';
import { findLastComplete, listUnalertedSkips } from '../../storage/ledger/alerts.js';

export const heldFiles: CreateCheck = ({ ledger }) => ({
  scope: 'held',
  async find(active) {
    const held = await listTransfersWith(ledger, { status: 'held' });
    const conditions = held.map(describeHold);
    // A transfer that is being retried may be held again in a moment, so its alert stays and is not raised twice.
    const heldIds = new Set(held.map(({ id }) => id));
    for (const alert of active.filter(({ transferId }) => !heldIds.has(transferId ?? 0))) {
      const { step } = await getTransfer(ledger, alert.transferId ?? 0);
      if (step === 'translate') conditions.push(stillActive(alert));
    }
    return conditions;
  },
  async explainEnd({ transferId }) {
    // The transfer's reason is left out, because it may quote an operator, and so hold personal data.
    const { id, status, cause } = await getTransfer(ledger, transferId ?? 0);
    if (status === 'failed') return `transfer ${id} was ${cause}`;
    if (status === 'held' && isGuard(cause)) return `transfer ${id} is held again`;
    if (status === 'held') return `transfer ${id} is now held for another cause`;
    return `transfer ${id} is no longer held; its status is ${status}`;
  },
});

function describeHold({ id, route, file, cause, reason, version }: Transfer): Condition {
  return {
    // A file that a guard holds again has new bytes to approve, and whoever released it believes that it has gone.
    key: isGuard(cause) ? `held ${id} ${cause} ${version}` : `held ${id} ${cause}`,
    kind: cause === 'unconfirmed' ? cause : 'held',
    route,
    transferId: id,
    message: `${file} (transfer ${id}) is held: ${reason}`,
  };
}

/** Each file that goes without some records raises an alert. It is active until a later file goes with all of its records. */
export const skippedRecords: CreateCheck = ({ ledger }) => ({
  scope: 'skipped',
  async find(active) {
    const lastComplete = new Map<string | null, number>();
    for (const route of new Set(active.map((alert) => alert.route)))
      lastComplete.set(route, (await findLastComplete(ledger, route)) ?? 0);
    const open = [];
    for (const alert of active) {
      const { route, transferId, raisedAt } = alert;
      const isOvertaken = raisedAt !== null && (transferId ?? 0) <= (lastComplete.get(route) ?? 0);
      if (!isOvertaken && (await hasGone(ledger, { id: transferId ?? 0 }))) open.push(alert);
    }
    const fresh = await listUnalertedSkips(ledger);
    // An operator who released a file past its rejects knows of them.
    return [
      ...open.map(stillActive),
      ...fresh.filter((each) => !hasOverride(each, 'rejects')).map(describeSkip),
    ];
  },
  explainEnd: async ({ transferId }) =>
    (await hasGone(ledger, { id: transferId ?? 0 }))
      ? 'a later file has gone with no record skipped'
      : `transfer ${transferId} was taken back`,
});

function describeSkip({ id, route, file, read, rejected }: Transfer): Condition {
  const message =
    `${file} (transfer ${id}) went without ${rejected} of its ${plural(read ?? 0, 'record')}, which failed ` +
    'their checks and were skipped. They are kept with the transfer, to be corrected';
  return { key: `skipped ${id}`, kind: 'skipped', route, transferId: id, message };
}
