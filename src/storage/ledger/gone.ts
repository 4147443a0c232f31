import type { Expression, ExpressionBuilder, SqlBool } from 'kysely';
import type { Ledger, Tables, Transfer } from '../database/tables.js';

/**
 * The one definition of a transfer that has gone: its output is with the partner, is on its way there, or may have
 * arrived before an operator discarded it. Doubt counts as gone, so that nothing is sent twice and no old list
 * follows a newer one. A recalled transfer has not gone. In a query on `transfers`, write `.where(gone)`.
 */
export function gone(row: ExpressionBuilder<Tables, 'transfers'>): Expression<SqlBool> {
  // A delivery records its final name just before the partner can see the file.
  const namedDeliveries = row
    .selectFrom('deliveries')
    .innerJoin('files as sent', 'sent.id', 'deliveries.fileId')
    .select('deliveries.id')
    .whereRef('deliveries.transferId', '=', 'transfers.id')
    .where('sent.role', '=', 'output')
    .where(({ or, eb }) =>
      or([eb('deliveries.name', 'is not', null), eb('deliveries.mayHaveArrived', '=', 1)]),
    )
    .where('deliveries.revokedAt', 'is', null);
  return row.or([
    row('transfers.status', 'in', ['delivered', 'collected']),
    row('transfers.step', '=', 'deliver'),
    row.exists(namedDeliveries),
  ]);
}

export async function hasGone(ledger: Ledger, { id }: Pick<Transfer, 'id'>): Promise<boolean> {
  const rows = await ledger.selectFrom('transfers').select('id').where('id', '=', id).where(gone).execute();
  return rows.length > 0;
}

/** The id of a later transfer of the same route that has gone. */
export async function findNewerGone(
  ledger: Ledger,
  { id, route }: Pick<Transfer, 'id' | 'route'>,
  { skipDiscarded = false } = {},
): Promise<number | undefined> {
  const newer = await ledger
    .selectFrom('transfers')
    .select('id')
    .where('route', '=', route)
    .where('id', '>', id)
    .where(gone)
    .$if(skipDiscarded, (query) => query.where('status', '!=', 'failed'))
    .limit(1)
    .executeTakeFirst();
  return newer?.id;
}

/**
 * The lists of one output that the partner may hold, newest first: the last that has gone and, if that one was
 * discarded and so may never have arrived, those before it.
 */
export async function listLastGone(
  ledger: Ledger,
  route: string,
  output: string,
): Promise<{ id: number; details: number | null }[]> {
  const newestFirst = ledger
    .selectFrom('transfers')
    .where('route', '=', route)
    .where(gone)
    .innerJoin('files', 'files.transferId', 'transfers.id')
    .select(['transfers.id', 'status', 'details'])
    .where('role', '=', 'output')
    .where('label', '=', output)
    .orderBy('receivedAt', 'desc')
    .orderBy('transfers.id', 'desc');
  const lists = [];
  for (;;) {
    const list = await newestFirst.limit(1).offset(lists.length).executeTakeFirst();
    if (list) lists.push({ id: list.id, details: list.details });
    if (list?.status !== 'failed') return lists;
  }
}
