import { createHash } from 'node:crypto';
import { setImmediate as yieldToEventLoop } from 'node:timers/promises';
import { BATCH_ROWS } from '../database/batches.js';
import { addEvent, atomically } from './changes.js';
import type { Ledger } from '../database/tables.js';
import type { AuditEntry } from '../database/access-tables.js';

/** Verifying stops after this many problems, since more would tell nothing new. */
const MOST_PROBLEMS = 20;

export interface Actor {
  readonly who: string;
  readonly at: Date;
  readonly address?: string;
}

/** An operator's action, with its reason. */
export interface Decision extends Actor {
  readonly why: string;
}

export interface AuditAction {
  readonly action: string;
  /** Such as `transfer 12` or `user pat`. */
  readonly target?: string;
  readonly detail?: string;
}

/** Adds an entry to the audit trail. Call it in the transaction of the action, or before showing what was asked for. */
export function appendAudit(ledger: Ledger, { who, at, address }: Actor, done: AuditAction): Promise<void> {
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
      who: toStorable(who),
      address: address === undefined ? null : toStorable(address),
      action: done.action,
      target: done.target === undefined ? null : toStorable(done.target),
      detail: done.detail === undefined ? null : toStorable(done.detail),
    };
    const hash = hashEntry(entry, head.hash);
    await trx
      .insertInto('audit')
      .values({ ...entry, hash })
      .execute();
    await trx.updateTable('auditHead').set({ hash }).execute();
  });
}

/** Records an operator's decision in the log and in the audit trail, under the same word. */
export function recordDecision(
  ledger: Ledger,
  decision: Decision,
  {
    action,
    target,
    message,
    transferId = null,
  }: AuditAction & { message: string; transferId?: number | null },
): Promise<void> {
  const { who, why, at } = decision;
  return atomically(ledger, async (trx) => {
    await addEvent(trx, transferId, at.toISOString(), { kind: action, message, who, why });
    await appendAudit(trx, decision, { action, target, detail: why });
  });
}

/** Replaces lone surrogates and NULs, which would not come back from the database as they were hashed. */
function toStorable(text: string): string {
  return Buffer.from(text).toString().replaceAll('\0', '\ufffd');
}

function hashEntry(entry: Omit<AuditEntry, 'hash'>, previous: string): string {
  const { id, at, who, address, action, target, detail } = entry;
  return createHash('sha256')
    .update(JSON.stringify([previous, id, at, who, address, action, target, detail]))
    .digest('hex');
}

interface AuditFilter {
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

interface AuditVerification {
  readonly entries: number;
  /** The last hash. A copy kept elsewhere can later prove that the chain was not rebuilt. */
  readonly head: string;
  /** Empty if the trail is intact. */
  readonly problems: string[];
}

/** Finds entries that were changed, removed or added directly in the database. The gateway may be running. */
export async function verifyAudit(ledger: Ledger): Promise<AuditVerification> {
  const end = await readEnd(ledger);
  const problems: string[] = [];
  let last = { id: 0, hash: '' };
  for await (const entry of entriesUpTo(ledger, end.lastId)) {
    if (entry.id !== last.id + 1) problems.push(describeGap(last.id + 1, entry.id - 1));
    else if (entry.hash !== hashEntry(entry, last.hash))
      problems.push(`audit entry ${entry.id} has been changed`);
    last = entry;
    if (problems.length >= MOST_PROBLEMS) return { entries: end.entries, head: end.hash, problems };
  }
  if (last.id < end.entries) problems.push(describeGap(last.id + 1, end.entries));
  else if (last.id > end.entries || last.hash !== end.hash)
    problems.push(`the audit trail ends at entry ${last.id}, which is not the end that the ledger recorded`);
  return { entries: end.entries, head: end.hash, problems };
}

/** Reads the head and the last id in one statement, so that an entry added meanwhile is in both or in neither. */
async function readEnd(ledger: Ledger): Promise<{ entries: number; hash: string; lastId: number }> {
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
    await yieldToEventLoop();
  }
}

function describeGap(first: number, last: number): string {
  return first >= last ? `audit entry ${first} is missing` : `audit entries ${first} to ${last} are missing`;
}
