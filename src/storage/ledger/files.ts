import type { Insertable } from 'kysely';
import type { FileRow, Ledger, Tables } from '../database/tables.js';

export type NewFile = Insertable<Tables['files']>;

export function insertFile(ledger: Ledger, file: NewFile): Promise<FileRow> {
  return ledger.insertInto('files').values(file).returningAll().executeTakeFirstOrThrow();
}

export function findFile(ledger: Ledger, id: number): Promise<FileRow | undefined> {
  return ledger.selectFrom('files').selectAll().where('id', '=', id).executeTakeFirst();
}

/** Moves an input to another transfer, together with the envelope that it came in and its repairs. */
export async function moveInput(ledger: Ledger, file: FileRow, transferId: number): Promise<void> {
  await ledger
    .updateTable('files')
    .set({ transferId })
    .where((row) => row('id', 'in', [file.id, file.decryptedFrom ?? file.id]).or('repairOf', '=', file.id))
    .execute();
}
