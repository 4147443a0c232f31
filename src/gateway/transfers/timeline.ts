import { changeTransfer, setWaitReason, type TransferChanges } from '../../storage/ledger/changes.js';
import type { Cause, Ledger, Transfer } from '../../storage/database/tables.js';
import type { RouteContext } from '../route-context.js';

/** Writes a line about a transfer to the daemon's log. Call it once the ledger has committed. */
export function announce(
  run: RouteContext,
  transfer: Pick<Transfer, 'id' | 'file'>,
  message: string,
  level: 'info' | 'warn' = 'info',
): void {
  run.log[level]({ transfer: transfer.id, file: transfer.file }, message);
}

/** Stops a transfer until an operator decides. Every hold goes through here. */
export function hold(
  ledger: Ledger,
  transfer: Transfer,
  at: string,
  { cause, reason }: { readonly cause: Cause; readonly reason: string },
  further: TransferChanges = {},
): Promise<Transfer> {
  const changes: TransferChanges = { ...further, status: 'held', cause, reason, attempts: 0, dueAt: null };
  return changeTransfer(ledger, transfer, at, changes, { kind: 'held', message: reason });
}

/** Records what the transfers that are queued at a step are waiting for. It changes no state. */
export async function explainWait(
  run: RouteContext,
  step: 'translate' | 'deliver',
  reason: string,
  afterId = 0,
): Promise<void> {
  await setWaitReason(run.ledger, { route: run.route.name, step, afterId }, reason);
}
