import type { User } from '../storage/database/access-tables.js';
import type { Ledger } from '../storage/database/tables.js';
import { appendAudit, type Actor } from '../storage/ledger/audit.js';
import { atomically } from '../storage/ledger/changes.js';
import {
  deleteSessions,
  deleteSessionsBefore,
  findSession,
  insertSession,
  markSessionUsed,
  updateUser,
} from '../storage/ledger/users.js';
import { hashSecret, passwordMatches, randomSecret } from './secrets.js';
import { admitAttempt, forgetAttempts } from './throttle.js';
import { findUser } from './users.js';
import type { Role } from '../config/roles.js';

const LONGEST_SESSION_MS = 12 * 3_600_000;
/** The last use of a session or token is recorded no more often than this, so that most requests write nothing. */
export const RECORD_USE_MS = 30_000;

export interface Identity {
  readonly name: string;
  readonly role: Role;
}

interface Attempt {
  readonly name: string;
  readonly password: string;
  readonly address: string;
  readonly at: Date;
}

/** Checks a name and password. Every failure is counted and audited. */
export async function checkPassword(ledger: Ledger, attempt: Attempt): Promise<User | 'wrong' | 'throttled'> {
  const { name, password, address, at } = attempt;
  if (!(await admitAttempt(ledger, name, address, at))) return 'throttled';
  const user = await findUser(ledger, name);
  const matches = await passwordMatches(password, user?.passwordHash);
  if (user && matches && !user.disabled) {
    await forgetAttempts(ledger, name, address);
    return user;
  }
  let detail = 'no such user';
  if (user) detail = matches ? 'the user is disabled' : 'wrong password';
  const actor = { who: user?.name ?? '(unknown)', at, address };
  await appendAudit(ledger, actor, { action: 'sign-in-failed', detail });
  return 'wrong';
}

/** Returns the secret for the cookie. */
export function openSession(ledger: Ledger, actor: Actor): Promise<string> {
  const secret = randomSecret();
  const at = actor.at.toISOString();
  return atomically(ledger, async (trx) => {
    await deleteSessionsBefore(trx, new Date(actor.at.getTime() - LONGEST_SESSION_MS).toISOString());
    await insertSession(trx, { hash: hashSecret(secret), userName: actor.who, createdAt: at, usedAt: at });
    await recordSignIn(trx, actor, 'with a password');
    return secret;
  });
}

export function recordSignIn(ledger: Ledger, actor: Actor, detail: string): Promise<void> {
  return atomically(ledger, async (trx) => {
    await updateUser(trx, actor.who, { signedInAt: actor.at.toISOString() });
    await appendAudit(trx, actor, { action: 'signed-in', detail });
  });
}

interface SessionUse {
  readonly at: Date;
  readonly idleMs: number;
  /** A person made the request. A page that refreshes itself does not keep a session alive. */
  readonly isActivity: boolean;
}

export async function identifyBySession(
  ledger: Ledger,
  secret: string,
  use: SessionUse,
): Promise<Identity | undefined> {
  const hash = hashSecret(secret);
  const session = await findSession(ledger, hash);
  if (!session) return undefined;
  const since = (time: string): number => use.at.getTime() - Date.parse(time);
  if (since(session.createdAt) > LONGEST_SESSION_MS || since(session.usedAt) > use.idleMs) return undefined;
  if (use.isActivity && since(session.usedAt) > RECORD_USE_MS)
    await markSessionUsed(ledger, hash, use.at.toISOString());
  return { name: session.name, role: session.role };
}

export function closeSession(ledger: Ledger, actor: Actor, secret: string): Promise<void> {
  return atomically(ledger, async (trx) => {
    await deleteSessions(trx, { hash: hashSecret(secret) });
    await appendAudit(trx, actor, { action: 'signed-out' });
  });
}
