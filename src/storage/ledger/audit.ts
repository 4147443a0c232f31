import { createHash } from 'node:crypto';
import { setImmediate as breathe } from 'node:timers/promises';
import { BATCH_ROWS } from '../database/batches.js';
import { atomically } from './changes.js';
import type { Ledger } from '../database/tables.js';
import type { AuditEntry } from '../database/access-tables.js';

/** Beyond this many, a damaged trail has told its story. */
const MOST_PROBLEMS = 20;

export interface Actor {
  readonly who: string;
  readonly at: Date;
  readonly address?: string;
}

export interface Deed {
  readonly action: string;
  /** Such as `transfer 12` or `user pat`. */
  readonly target?: string;
  readonly detail?: string;
}

/** Call it in the transaction that does the deed, or before showing what was asked for. */
export function appendAudit(ledger: Ledger, { who, at, address }: Actor, deed: Deed): Promise<void> {
  return atomically(ledger, async (trx) => {
    // The update locks the head until the commit, so that two nodes cannot fork the chain.
    const head = await trx
      .updateTable('auditHead')
      .set((row) => ({ entries: row('entries', '+', 1) }))
      .returningAll()
      .executeTakeFirstOrThrow();
    const entry = {
      id: head.entries,
      at: at.toISOString(),
      who: storable(who),
      address: address === undefined ? null : storable(address),
      action: deed.action,
      target: deed.target === undefined ? null : storable(deed.target),
      detail: deed.detail === undefined ? null : storable(deed.detail),
    };
    const hash = hashOf(entry, head.hash);
    await trx
      .insertInto('audit')
      .values({ ...entry, hash })
      .execute();
    await trx.updateTable('auditHead').set({ hash }).execute();
  });
}

/** Half a surrogate pair or a NUL would not come back from the database as it was hashed. */
function storable(text: string): string {
  return Buffer.from(text).toString().replaceAll('\0', '\ufffd');
}

function hashOf(entry: Omit<AuditEntry, 'hash'>, previous: string): string {
  const { id, at, who, address, action, target, detail } = entry;
  return createHash('sha256')
    .update(JSON.stringify([previous, id, at, who, address, action, target, detail]))
    .digest('hex');
}

export interface AuditFilter {
  readonly who?: string;
  readonly action?: string;
  /** The id of the last entry of the page before. */
  readonly after?: number;
  readonly limit: number;
}

/** Newest first. */
export function listAudit(ledger: Ledger, { who, action, after, limit }: AuditFilter): Promise<AuditEntry[]> {
  let query = ledger.selectFrom('audit').selectAll();
  if (who) query = query.where('who', '=', who);
  if (action) query = query.where('action', '=', action);
  if (after !== undefined) query = query.where('id', '<', after);
  return query.orderBy('id', 'desc').limit(limit).execute();
}

export interface AuditVerdict {
  readonly entries: number;
  /** The last hash. Noted somewhere else, it later shows that the chain was not made anew. */
  readonly head: string;
  /** Empty if the trail is whole. */
  readonly problems: string[];
}

/** Finds entries that were changed, removed or added behind the ledger's back. The gateway may be running. */
export async function verifyAudit(ledger: Ledger): Promise<AuditVerdict> {
  const end = await endOf(ledger);
  const problems: string[] = [];
  let last = { id: 0, hash: '' };
  for await (const entry of entriesUpTo(ledger, end.lastId)) {
    if (entry.id !== last.id + 1) problems.push(missing(last.id + 1, entry.id - 1));
    else if (entry.hash !== hashOf(entry, last.hash))
      problems.push(`audit entry ${entry.id} has been changed`);
    last = entry;
    if (problems.length >= MOST_PROBLEMS) return { entries: end.entries, head: end.hash, problems };
  }
  if (last.id < end.entries) problems.push(missing(last.id + 1, end.entries));
  else if (last.id > end.entries || last.hash !== end.hash)
    problems.push(`the audit trail ends at entry ${last.id}, which is not the end that the ledger recorded`);
  return { entries: end.entries, head: end.hash, problems };
}

/** In one statement, so that an entry made meanwhile is in both figures or in neither. */
async function endOf(ledger: Ledger): Promise<{ entries: number; hash: string; lastId: number }> {
  const lastId = ledger.selectFrom('audit').select(({ fn }) => fn.max('id').as('id'));
  const head = await ledger
    .selectFrom('auditHead')
    .selectAll()
    .select(lastId.as('lastId'))
    .executeTakeFirst();
  return { entries: head?.entries ?? -1, hash: head?.hash ?? '', lastId: head?.lastId ?? 0 };
}

async function* entriesUpTo(ledger: Ledger, lastId: number): AsyncGenerator<AuditEntry> {
  let query = ledger
    .selectFrom('audit')
    .selectAll()
    .where('id', '<=', lastId)
    .orderBy('id')
    .limit(BATCH_ROWS);
  for (const first = query; ;) {
    const page = await query.execute();
    yield* page;
    const last = page[BATCH_ROWS - 1];
    if (!last) return;
    query = first.where('id', '>', last.id);
    await breathe();
  }
}

function missing(first: number, last: number): string {
  return first >= last ? `audit entry ${first} is missing` : `audit entries ${first} to ${last} are missing`;
}
