import { BATCH_ROWS } from '../database/batches.js';
import type { FileRow, Ledger, Transfer } from '../database/tables.js';

/** Which archived files still have their content, for retention, backup and verify. */

/** The transfers that ended before an instant and still have content: of one route, or of all but some. */
export function listEndedBefore(
  ledger: Ledger,
  cutoff: string,
  routes: { readonly only: string } | { readonly except: readonly string[] },
): Promise<Transfer[]> {
  const withOldFiles = ledger
    .selectFrom('files')
    .select('transferId')
    .where('purgedAt', 'is', null)
    .where('createdAt', '<', cutoff);
  let query = ledger
    .selectFrom('transfers')
    .selectAll()
    .where('id', 'in', withOldFiles)
    .where('step', 'is', null)
    .where('updatedAt', '<', cutoff);
  if ('only' in routes) query = query.where('route', '=', routes.only);
  else if (routes.except.length > 0) query = query.where('route', 'not in', routes.except);
  return query.execute();
}

/** Marks the files of these transfers as purged, and returns them. */
export function markTransfersPurged(
  trx: Ledger,
  ids: readonly number[],
  purgedAt: string,
): Promise<FileRow[]> {
  return trx
    .updateTable('files')
    .set({ purgedAt })
    .where('transferId', 'in', ids)
    .where('purgedAt', 'is', null)
    .returningAll()
    .execute();
}

/** Marks all rows that share this file's content as purged. */
export async function markContentPurged(
  ledger: Ledger,
  { sha256, path }: FileRow,
  purgedAt: string,
): Promise<void> {
  await ledger
    .updateTable('files')
    .set({ purgedAt })
    .where((row) => row.and({ sha256, path }))
    .execute();
}

/** Whether any row that shares this file's content is not purged. */
export async function isContentInUse(ledger: Ledger, { sha256, path }: FileRow): Promise<boolean> {
  const rows = await ledger
    .selectFrom('files')
    .select('purgedAt')
    .where((row) => row.and({ sha256, path }))
    .execute();
  return rows.some(({ purgedAt }) => purgedAt === null);
}

export function listLastPurged(ledger: Ledger): Promise<FileRow[]> {
  const latest = ledger.selectFrom('files').select(({ fn }) => fn.max('purgedAt').as('at'));
  return ledger.selectFrom('files').selectAll().where('purgedAt', '=', latest).execute();
}

/** Yields each file that the archive should have, once, though several rows may share it. */
export async function* iterateUnpurged(ledger: Ledger): AsyncGenerator<FileRow> {
  const seen = new Set<string>();
  for (let after = 0; ;) {
    const page = await ledger
      .selectFrom('files')
      .selectAll()
      .where('id', '>', after)
      .orderBy('id')
      .limit(BATCH_ROWS)
      .execute();
    for (const file of page) {
      after = file.id;
      if (file.purgedAt !== null || seen.has(file.path)) continue;
      seen.add(file.path);
      yield file;
    }
    if (page.length < BATCH_ROWS) return;
  }
}
