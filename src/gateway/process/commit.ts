import type { Ledger, Transfer } from '../../storage/database/tables.js';
import { changeTransfer } from '../../storage/ledger/changes.js';
import type { FinishedRun } from '../../storage/ledger/held-runs.js';
import { saveChanges } from '../../storage/ledger/state.js';
import { attachReport } from '../deliver/connect-direct/attach.js';
import type { RouteContext } from '../route-context.js';
import { updateStatus } from '../transfers/status.js';
import type { Attempt } from './attempt.js';
import { computeFingerprint, type Input } from './inputs.js';
import { queueDeliveries } from './outputs.js';

/** Makes a run count: the mapping's state changes, and its files are queued for delivery, in one transaction. */
export async function commitRun(
  context: RouteContext,
  trx: Ledger,
  transfer: Transfer,
  inputs: readonly Input[],
  { message, counts, files, quotes, changeFile }: FinishedRun & Pick<Attempt, 'changeFile'>,
): Promise<void> {
  const at = context.now().toISOString();
  const transferId = transfer.id;
  const changes = { ...counts, fingerprint: computeFingerprint(inputs) };
  const next = { status: 'received', step: 'deliver', reason: null, attempts: 0, dueAt: null } as const;
  await changeTransfer(trx, transfer, at, { ...changes, ...next }, { kind: 'translated', message });
  if (changeFile) await saveChanges(trx, changeFile, { transferId, at });
  await queueDeliveries(context, trx, transferId, files);
  const { answers } = context.route;
  if (answers) await attachReport(trx, { transferId, answers, quotes }, at);
  if (files.every(({ positions }) => positions.length === 0)) await updateStatus(trx, transferId, at);
}
