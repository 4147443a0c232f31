import type { Cause, FileRow, Ledger, Transfer } from '../database/tables.js';
import { gone } from './gone.js';

export type Guard = Extract<Cause, 'unusual' | 'approval'>;

/** A file of a run, with the indexes of the route's destinations that get it. */
export interface RunFile {
  readonly id: number;
  readonly positions: readonly number[];
}

/** A translation that has passed and whose files are archived. Committing it is all that is left. */
export interface FinishedRun {
  /** For the timeline. */
  readonly message: string;
  readonly counts: Partial<Pick<Transfer, 'read' | 'used' | 'filtered' | 'rejected' | 'written'>>;
  readonly files: readonly RunFile[];
  /** For a returned report: the end of the name of the submission that it quotes. */
  readonly quotes?: string;
}

export interface HeldRun extends FinishedRun {
  readonly guard: Guard;
  /** A hash of the inputs and the config from which it was made. */
  readonly basis: string;
  /** The archived file of its changes to the mapping's state. */
  readonly changesId?: number;
}

export function isGuard(cause: Cause | null): cause is Guard {
  return cause === 'unusual' || cause === 'approval';
}

/** Keeps a run until it is released. Saving it again, for another guard, calls for another release. */
export async function saveHeldRun(trx: Ledger, transferId: number, held: HeldRun): Promise<void> {
  const values = { released: 0, run: JSON.stringify(held) } as const;
  await trx
    .insertInto('heldRuns')
    .values({ transferId, ...values })
    .onConflict((conflict) => conflict.column('transferId').doUpdateSet(values))
    .execute();
}

export async function markReleased(trx: Ledger, transferId: number): Promise<void> {
  await trx.updateTable('heldRuns').set({ released: 1 }).where('transferId', '=', transferId).execute();
}

export async function findReleasedRun(ledger: Ledger, transferId: number): Promise<HeldRun | undefined> {
  const row = await ledger
    .selectFrom('heldRuns')
    .select('run')
    .where((each) => each.and({ transferId, released: 1 }))
    .executeTakeFirst();
  return row && (JSON.parse(row.run) as HeldRun);
}

/** Gives whether the transfer had a held run. */
export async function deleteHeldRun(trx: Ledger, transferId: number): Promise<boolean> {
  const deleted = await trx
    .deleteFrom('heldRuns')
    .where('transferId', '=', transferId)
    .returning('transferId')
    .execute();
  return deleted.length > 0;
}

/** Gives up a transfer's held run, if it has one, for a later run. Its outputs stay in the archive, and never go. */
export async function abandonHeldRun(trx: Ledger, transferId: number): Promise<void> {
  if (!(await deleteHeldRun(trx, transferId))) return;
  await trx
    .updateTable('files')
    .set({ role: 'abandoned' })
    .where((row) => row.and({ transferId, role: 'output' }))
    .execute();
}

/** The size of one output of one transfer. */
export interface RunTotals extends Pick<FileRow, 'transferId' | 'amount'>, Pick<Transfer, 'receivedAt'> {
  /** Detail records or, of a file that is only moved, all records. `null` if they were not counted. */
  readonly records: number | null;
}

/** The totals of the last files of one output that went and were not empty, newest first. */
export function listLastTotals(
  ledger: Ledger,
  route: string,
  output: string,
  limit: number,
): Promise<RunTotals[]> {
  return ledger
    .selectFrom('transfers')
    .where('route', '=', route)
    .where(gone)
    .where('status', '!=', 'failed')
    .innerJoin('files', (join) =>
      // An output that goes in several forms has a file for each, and they all have the same totals.
      join.on('files.id', '=', ({ selectFrom }) =>
        selectFrom('files as form')
          .select(({ fn }) => fn.min('form.id').as('id'))
          .whereRef('form.transferId', '=', 'transfers.id')
          .where('form.role', '=', 'output')
          .where('form.label', '=', output),
      ),
    )
    .select(['transferId', 'receivedAt', 'amount'])
    .select(({ fn }) => fn.coalesce('details', 'records').as('records'))
    .where(({ eb, fn }) => eb(fn.coalesce('details', 'records', 'size'), '>', 0))
    .orderBy('receivedAt', 'desc')
    .orderBy('transfers.id', 'desc')
    .limit(limit)
    .execute();
}
