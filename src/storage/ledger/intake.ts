import type { Insertable } from 'kysely';
import { inBatches } from '../database/batches.js';
import type { Ledger, Receipt, Tables, Transfer } from '../database/tables.js';
import { ConflictError, withName } from './changes.js';

/** What the ledger records as files come in: receipts, new transfers, and how far a route's schedule has run. */

/** Receipts are kept by route and by the label of its source. */
interface ReceiptScope {
  readonly route: string;
  readonly source: string;
}

export function insertReceipt(ledger: Ledger, receipt: Insertable<Tables['receipts']>): Promise<Receipt> {
  return ledger.insertInto('receipts').values(receipt).returningAll().executeTakeFirstOrThrow();
}

export async function deleteReceipt(ledger: Ledger, id: number): Promise<void> {
  await ledger.deleteFrom('receipts').where('id', '=', id).execute();
}

/** The receipts of files that are still to be removed from their source. */
export function listReceiptsToClear(ledger: Ledger, { route, source }: ReceiptScope): Promise<Receipt[]> {
  return ledger
    .selectFrom('receipts')
    .selectAll()
    .where((row) => row.and({ route, source, state: 'to-clear' }))
    .execute();
}

/** The receipts for each of some file names. */
export async function findReceipts(
  ledger: Ledger,
  { route, source }: ReceiptScope,
  names: readonly string[],
): Promise<Map<string, Receipt[]>> {
  const receipts = new Map<string, Receipt[]>();
  for (const batch of inBatches(names)) {
    const rows = await ledger
      .selectFrom('receipts')
      .selectAll()
      .where((row) => row.and({ route, source }))
      .where('name', 'in', batch)
      .execute();
    for (const row of rows) receipts.set(row.name, [...(receipts.get(row.name) ?? []), row]);
  }
  return receipts;
}

/** Starts a transfer. It waits for more files unless `further` gives it another step. */
export function insertTransfer(
  ledger: Ledger,
  route: string,
  file: string,
  at: string,
  further: Partial<Transfer> = {},
): Promise<Transfer> {
  return ledger
    .insertInto('transfers')
    .values({
      route,
      file,
      names: withName('', file),
      status: 'received',
      step: 'gather',
      receivedAt: at,
      updatedAt: at,
      ...further,
    })
    .returningAll()
    .executeTakeFirstOrThrow();
}

/** A route's transfers that wait for the rest of a set or for a scheduled batch, oldest first. */
export function listWaitingForFiles(ledger: Ledger, route: string): Promise<Transfer[]> {
  return ledger
    .selectFrom('transfers')
    .selectAll()
    .where((row) => row.and({ route, step: 'gather', status: 'received' }))
    .orderBy('id')
    .execute();
}

/** The transfer that was held because a file of this name could not be read. */
export function findHeldAsUnreadable(
  ledger: Ledger,
  route: string,
  file: string,
): Promise<Transfer | undefined> {
  return ledger
    .selectFrom('transfers')
    .selectAll()
    .where((row) => row.and({ route, status: 'held', cause: 'unreadable', file }))
    .executeTakeFirst();
}

/** The names of the routes that have a transfer in progress. */
export async function listRoutesInProgress(ledger: Ledger): Promise<string[]> {
  const rows = await ledger
    .selectFrom('transfers')
    .select('route')
    .distinct()
    .where('status', 'in', ['received', 'retrying'])
    .execute();
  return rows.map(({ route }) => route);
}

/** Moves the time of a route's last scheduled batch on, provided that it is still `from`. */
export async function advanceSchedule(
  ledger: Ledger,
  route: string,
  from: string | null,
  to: string,
): Promise<void> {
  const { numUpdatedRows } = await ledger
    .updateTable('routes')
    .set({ collatedTo: to })
    .where((row) => row.and({ name: route, collatedTo: from }))
    .executeTakeFirst();
  if (numUpdatedRows === 0n) throw new ConflictError(`the schedule of ${route}`);
}
