import type { Ledger, Transfer } from '../database/tables.js';
import { gone } from './gone.js';

/** The oldest transfer of a route that waits to be translated and is not held. */
export function findNextToTranslate(ledger: Ledger, route: string): Promise<Transfer | undefined> {
  return ledger
    .selectFrom('transfers')
    .selectAll()
    .where((row) => row.and({ route, step: 'translate' }))
    .where('status', '!=', 'held')
    .orderBy('id')
    .limit(1)
    .executeTakeFirst();
}

/** The fingerprint of all of a transfer's inputs, or the SHA-256 of any one of them. */
export type SoughtContent = { readonly fingerprint: string } | { readonly inputSha256: string };

/** The latest other transfer of the same route that had this content and has gone. */
export async function findGoneWithContent(
  ledger: Ledger,
  transfer: Transfer,
  content: SoughtContent,
): Promise<Transfer | undefined> {
  const sameContent =
    'fingerprint' in content
      ? ledger.selectFrom('transfers').select('id').where('fingerprint', '=', content.fingerprint)
      : ledger
          .selectFrom('files')
          .select('transferId as id')
          .where('sha256', '=', content.inputSha256)
          .where('role', '=', 'input');
  // Candidates are looked up one by one, so that the database cannot choose to scan the route's whole history.
  for (const { id } of (await sameContent.execute()).sort((one, other) => other.id - one.id)) {
    if (id === transfer.id) continue;
    const other = await ledger
      .selectFrom('transfers')
      .selectAll()
      .where('id', '=', id)
      .where(gone)
      .executeTakeFirst();
    if (other?.route === transfer.route) return other;
  }
  return undefined;
}

/** The id of a transfer of the route that has gone with an input that came between two files, given by their ids. */
export async function findGoneBetween(
  ledger: Ledger,
  route: string,
  earlierFile: number,
  laterFile: number,
): Promise<number | undefined> {
  const between = await ledger
    .selectFrom('files')
    .innerJoin('transfers', 'transfers.id', 'files.transferId')
    .select('transfers.id')
    .where('files.id', '>', earlierFile)
    .where('files.id', '<', laterFile)
    .where('files.role', '=', 'input')
    .where('transfers.route', '=', route)
    .where(gone)
    .limit(1)
    .executeTakeFirst();
  return between?.id;
}
