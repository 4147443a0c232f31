import type { Updateable } from 'kysely';
import type { Delivery, Ledger, Tables, Transfer } from '../database/tables.js';

/** Every change of state is made on condition that the row is as it was read. This says that it was not. */
export class ConflictError extends Error {
  constructor(what: string) {
    super(`${what} was changed by someone else at the same moment; look at it again`);
  }
}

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

export function changeTransfer(
  ledger: Ledger,
  transfer: Transfer,
  at: string,
  changes: Updateable<Tables['transfers']>,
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
  changes: Updateable<Tables['deliveries']>,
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

/** An index entry must stay small, so a transfer of very many files is found by the first of them. */
const NAMES_LENGTH = 600;

/** A transfer's `names`, with one more. */
export function withName(names: string, name: string): string {
  const key = name.toLowerCase();
  if (names === '') return key;
  return names.split('/').includes(key) || names.length > NAMES_LENGTH ? names : `${names}/${key}`;
}
