import { sql } from 'kysely';
import { UsageError } from '../../common/errors/errors.js';
import type { FileRow, Delivery, Ledger, LedgerEvent, Status, Transfer } from '../database/tables.js';

export interface TransferFilter {
  readonly routes?: readonly string[];
  readonly statuses?: readonly Status[];
  /** Received at or after this instant. */
  readonly since?: Date;
  /** Received before this instant. */
  readonly until?: Date;
  /** Part of a name that a file was received or sent under, in either case. `*` stands for anything. */
  readonly name?: string;
  /** The id of the last transfer of the page before. */
  readonly after?: number;
  readonly limit: number;
}

/** Newest first. */
export async function listTransfers(ledger: Ledger, filter: TransferFilter): Promise<Transfer[]> {
  const { routes, statuses, since, until, name, after, limit } = filter;
  if (routes?.length === 0 || statuses?.length === 0) return [];
  if (routes && routes.length > 1) {
    // Query each route by itself: the index is sorted within a route, and for several the database would sort all their rows.
    const pages = [...new Set(routes)].map((route) => listTransfers(ledger, { ...filter, routes: [route] }));
    return (await Promise.all(pages)).flat().sort(newestFirst).slice(0, limit);
  }
  let query = ledger.selectFrom('transfers').selectAll();
  if (routes) query = query.where('route', 'in', routes);
  if (statuses) query = query.where('status', 'in', statuses);
  if (since) query = query.where('receivedAt', '>=', since.toISOString());
  if (until) query = query.where('receivedAt', '<', until.toISOString());
  if (name) query = query.where(sql<boolean>`names like ${toLikePattern(name)} escape '!'`);
  if (after !== undefined) {
    const { receivedAt } = await getTransfer(ledger, after);
    query = query.where(sql<boolean>`(received_at, id) < (${receivedAt}, ${after})`);
  }
  return query.orderBy('receivedAt', 'desc').orderBy('id', 'desc').limit(limit).execute();
}

/** The transfers that have these values, oldest first. */
export function listTransfersWith(
  ledger: Ledger,
  values: Partial<Pick<Transfer, 'route' | 'status' | 'step'>>,
  limit?: number,
): Promise<Transfer[]> {
  const query = ledger
    .selectFrom('transfers')
    .selectAll()
    .where((row) => row.and(values))
    .orderBy('receivedAt');
  return (limit === undefined ? query : query.limit(limit)).execute();
}

export function listUnfinishedTransfers(ledger: Ledger): Promise<Transfer[]> {
  return ledger.selectFrom('transfers').selectAll().where('step', 'is not', null).orderBy('id').execute();
}

function newestFirst(one: Transfer, other: Transfer): number {
  return Date.parse(other.receivedAt) - Date.parse(one.receivedAt) || other.id - one.id;
}

function toLikePattern(name: string): string {
  return `%${name.toLowerCase().replace(/[!%_]/g, '!$&').replaceAll('*', '%')}%`;
}

export class NoSuchTransfer extends UsageError {
  constructor(id: number) {
    super(`there is no transfer ${id}`);
  }
}

export async function getTransfer(ledger: Ledger, id: number): Promise<Transfer> {
  const transfer = await ledger.selectFrom('transfers').selectAll().where('id', '=', id).executeTakeFirst();
  if (!transfer) throw new NoSuchTransfer(id);
  return transfer;
}

export function listFiles(ledger: Ledger, transferId: number): Promise<FileRow[]> {
  return ledger.selectFrom('files').selectAll().where('transferId', '=', transferId).orderBy('id').execute();
}

export function listDeliveries(ledger: Ledger, transferId: number): Promise<Delivery[]> {
  return ledger
    .selectFrom('deliveries')
    .selectAll()
    .where('transferId', '=', transferId)
    .orderBy('id')
    .execute();
}

/** Oldest first. With `null`, the events that belong to no transfer. */
export function listEvents(ledger: Ledger, transferId: number | null): Promise<LedgerEvent[]> {
  return ledger
    .selectFrom('events')
    .selectAll()
    .where('transferId', transferId === null ? 'is' : '=', transferId)
    .orderBy('id')
    .execute();
}
