import { recordDecision, type Decision } from './audit.js';
import { atomically } from './changes.js';
import type { Ledger } from '../database/tables.js';

const PAUSED = 'deliveries-paused';

/** Why deliveries are paused, if they are. Files are still received and translated. */
export async function pauseReason(ledger: Ledger): Promise<string | undefined> {
  const flag = await ledger
    .selectFrom('flags')
    .select('reason')
    .where('name', '=', PAUSED)
    .executeTakeFirst();
  return flag?.reason;
}

export function pauseDeliveries(ledger: Ledger, decision: Decision): Promise<void> {
  return atomically(ledger, async (trx) => {
    await trx
      .insertInto('flags')
      .values({ name: PAUSED, reason: decision.why })
      .onConflict((conflict) => conflict.column('name').doUpdateSet({ reason: decision.why }))
      .execute();
    await recordDecision(trx, decision, {
      action: 'paused',
      target: 'deliveries',
      message: 'deliveries paused',
    });
  });
}

export function resumeDeliveries(ledger: Ledger, decision: Decision): Promise<void> {
  return atomically(ledger, async (trx) => {
    await trx.deleteFrom('flags').where('name', '=', PAUSED).execute();
    await recordDecision(trx, decision, {
      action: 'resumed',
      target: 'deliveries',
      message: 'deliveries resumed',
    });
  });
}
