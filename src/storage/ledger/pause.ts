import type { Expression, ExpressionBuilder, SqlBool } from 'kysely';
import { recordDecision, type Decision } from './audit.js';
import { atomically } from './changes.js';
import type { Pause } from '../database/guard-tables.js';
import type { Ledger, Tables } from '../database/tables.js';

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

export type PauseTarget = Pick<Pause, 'kind' | 'name'>;

/** The pauses of single routes and partners that are in force. */
export function listPauses(ledger: Ledger, now: Date): Promise<Pause[]> {
  return ledger
    .selectFrom('pauses')
    .selectAll()
    .where(inForce(now))
    .orderBy('since')
    .orderBy('name')
    .execute();
}

export async function savePause(ledger: Ledger, pause: Pause): Promise<void> {
  await ledger
    .insertInto('pauses')
    .values(pause)
    .onConflict((conflict) => conflict.columns(['kind', 'name']).doUpdateSet(pause))
    .execute();
}

/** Gives whether the target had a pause in force. */
export async function deletePause(ledger: Ledger, { kind, name }: PauseTarget, now: Date): Promise<boolean> {
  const deleted = await ledger
    .deleteFrom('pauses')
    .where((row) => row.and({ kind, name }))
    .where(inForce(now))
    .returning('name')
    .execute();
  return deleted.length > 0;
}

function inForce(now: Date): (row: ExpressionBuilder<Tables, 'pauses'>) => Expression<SqlBool> {
  return (row) => row.or([row('until', 'is', null), row('until', '>', now.toISOString())]);
}
