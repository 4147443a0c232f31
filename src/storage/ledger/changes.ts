import type { Updateable } from 'kysely';
import type { Delivery, Ledger, Step, Tables, Transfer } from '../database/tables.js';

/** The optimistic lock failed: a row was changed between reading it and writing it. */
export class ConflictError extends Error {
  constructor(what: string) {
    super(`${what} was changed by someone else at the same moment; look at it again`);
  }
}

export type TransferChanges = Updateable<Tables['transfers']>;
export type DeliveryChanges = Updateable<Tables['deliveries']>;

export interface NewEvent {
  readonly kind: string;
  readonly message: string;
  readonly who?: string;
  readonly why?: string;
}

/** Runs the work in a transaction, or as part of the one that `ledger` already is. */
export function atomically<T>(ledger: Ledger, work: (ledger: Ledger) => Promise<T>): Promise<T> {
  return ledger.isTransaction ? work(ledger) : ledger.transaction().execute(work);
}

export async function addEvent(
  ledger: Ledger,
  transferId: number | null,
  at: string,
  event: NewEvent,
): Promise<void> {
  const { kind, message, who, why } = event;
  await ledger.insertInto('events').values({ transferId, at, kind, message, who, why }).execute();
}

/** Throws a `ConflictError` unless the row is still as `transfer` was read. So does `changeDelivery`. */
export function changeTransfer(
  ledger: Ledger,
  transfer: Transfer,
  at: string,
  changes: TransferChanges,
  event?: NewEvent,
): Promise<Transfer> {
  return atomically(ledger, async (trx) => {
    const changed = await trx
      .updateTable('transfers')
      .set({ ...changes, version: transfer.version + 1, updatedAt: at })
      .where('id', '=', transfer.id)
      .where('version', '=', transfer.version)
      .returningAll()
      .executeTakeFirst();
    if (!changed) throw new ConflictError(`transfer ${transfer.id}`);
    if (event) await addEvent(trx, transfer.id, at, event);
    return changed;
  });
}

export async function changeDelivery(
  ledger: Ledger,
  delivery: Delivery,
  changes: DeliveryChanges,
): Promise<Delivery> {
  const changed = await ledger
    .updateTable('deliveries')
    .set({ ...changes, version: delivery.version + 1 })
    .where('id', '=', delivery.id)
    .where('version', '=', delivery.version)
    .returningAll()
    .executeTakeFirst();
  if (!changed) throw new ConflictError(`a delivery of transfer ${delivery.transferId}`);
  return changed;
}

/** Sets the reason of the transfers that are queued at a step, after `afterId`. It changes no state. */
export async function setWaitReason(
  ledger: Ledger,
  { route, step, afterId }: { route: string; step: Step; afterId: number },
  reason: string,
): Promise<void> {
  await ledger
    .updateTable('transfers')
    .set({ reason })
    .where((row) => row.and({ route, step, status: 'received' }))
    .where('id', '>', afterId)
    .where('reason', 'is distinct from', reason)
    .execute();
}

/** An index entry must stay small, so a transfer of very many files can be found only by its first names. */
const NAMES_LENGTH = 600;

/** Adds a name to a transfer's `names`, by which the log is searched. */
export function withName(names: string, name: string): string {
  const key = name.toLowerCase();
  if (names === '') return key;
  return names.split('/').includes(key) || names.length > NAMES_LENGTH ? names : `${names}/${key}`;
}
