import { changeTransfer } from '../../storage/ledger/changes.js';
import type { Transfer } from '../../storage/database/tables.js';
import type { RouteContext } from '../runtime/route-context.js';
import { announce } from '../transfers/timeline.js';

/** An older list must never follow a newer one to the partner, who would replace the new with the old. */
export async function supersede(run: RouteContext, older: Transfer, newerId: number): Promise<void> {
  const reason = `superseded by transfer ${newerId}, which has a newer list`;
  const ended = { status: 'failed', step: null, cause: 'superseded', reason } as const;
  await changeTransfer(run.ledger, older, run.now().toISOString(), ended, {
    kind: 'superseded',
    message: reason,
  });
  announce(run, older, reason);
}
