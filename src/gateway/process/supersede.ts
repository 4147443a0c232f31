import { changeTransfer } from '../../storage/ledger/changes.js';
import type { Ledger, Transfer } from '../../storage/database/tables.js';
import type { RouteContext } from '../runtime/route-context.js';
import { announce } from '../transfers/timeline.js';

/** An older list must never follow a newer one to the partner, who would replace the new with the old. */

/** The id of a later transfer of the same route that has been delivered, or is being delivered. */
export async function newerListSent(ledger: Ledger, { id, route }: Transfer): Promise<number | undefined> {
  const newer = await ledger
    .selectFrom('transfers')
    .select('id')
    .where('route', '=', route)
    .where('id', '>', id)
    .where((row) => row.or([row('status', 'in', ['delivered', 'collected']), row('step', '=', 'deliver')]))
    .limit(1)
    .executeTakeFirst();
  return newer?.id;
}

export async function supersede(run: RouteContext, older: Transfer, newerId: number): Promise<void> {
  const reason = `superseded by transfer ${newerId}, which has a newer list`;
  const ended = { status: 'failed', step: null, cause: 'superseded', reason } as const;
  await changeTransfer(run.ledger, older, run.now().toISOString(), ended, {
    kind: 'superseded',
    message: reason,
  });
  announce(run, older, reason);
}
