import { createHash } from 'node:crypto';
import type { Transfer } from '../../storage/database/tables.js';
import type { RouteContext } from '../runtime/route-context.js';
import { hasOverride } from '../transfers/overrides.js';
import type { Input } from './inputs.js';
import { gone } from '../../storage/ledger/gone.js';

export function fingerprintOf(inputs: readonly Input[]): string {
  const members = inputs.map(({ file }) => `${file.label} ${file.sha256}`).sort();
  return createHash('sha256').update(members.join('\n')).digest('hex');
}

/** The id of the transfer in which the route already had this content. A collating route compares file by file. */
export async function findOriginal(
  { ledger, route }: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
): Promise<number | undefined> {
  if (route.duplicates === 'allow' || hasOverride(transfer, 'duplicate')) return undefined;
  const [first] = inputs;
  if (!first || inputs.every(({ file }) => file.size === 0)) return undefined;
  const sameContent = route.collate
    ? ledger
        .selectFrom('files')
        .select('transferId as id')
        .where('sha256', '=', first.file.sha256)
        .where('role', '=', 'input')
    : ledger.selectFrom('transfers').select('id').where('fingerprint', '=', fingerprintOf(inputs));
  const candidates = await sameContent.execute();
  for (const { id } of candidates.filter(({ id }) => id !== transfer.id)) {
    const original = await ledger
      .selectFrom('transfers')
      .select(['route', 'read', 'rejected', 'written'])
      .where('id', '=', id)
      .where(gone)
      .executeTakeFirst();
    if (original?.route !== route.name) continue;
    // A file of nothing but a header and a trailer is empty too, and is the same on every quiet day.
    const wasEmpty = route.mapping
      ? original.read === 0
      : route.format && original.written === 0 && !original.rejected;
    return wasEmpty ? undefined : id;
  }
  return undefined;
}
