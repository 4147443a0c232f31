import { appendAudit } from './audit.js';
import { addEvent, atomically } from './changes.js';
import type { Ledger } from '../database/tables.js';

const PAUSED = 'deliveries-paused';

export interface Decision {
  readonly who: string;
  readonly why: string;
  readonly at: Date;
}

/** Why deliveries are paused, if they are. Files are still received and translated. */
export async function pauseReason(ledger: Ledger): Promise<string | undefined> {
  const flag = await ledger
    .selectFrom('flags')
    .select('reason')
    .where('name', '=', PAUSED)
    .executeTakeFirst();
  return flag?.reason;
}

export function pauseDeliveries(ledger: Ledger, { who, why, at }: Decision): Promise<void> {
  return atomically(ledger, async (trx) => {
    await trx
      .insertInto('flags')
      .values({ name: PAUSED, reason: why })
      .onConflict((conflict) => conflict.column('name').doUpdateSet({ reason: why }))
      .execute();
    await addEvent(trx, null, at.toISOString(), { kind: 'paused', message: 'deliveries paused', who, why });
    await appendAudit(trx, { who, at }, { action: 'paused', target: 'deliveries', detail: why });
  });
}

export function resumeDeliveries(ledger: Ledger, { who, why, at }: Decision): Promise<void> {
  return atomically(ledger, async (trx) => {
    await trx.deleteFrom('flags').where('name', '=', PAUSED).execute();
    await addEvent(trx, null, at.toISOString(), { kind: 'resumed', message: 'deliveries resumed', who, why });
    await appendAudit(trx, { who, at }, { action: 'resumed', target: 'deliveries', detail: why });
  });
}
