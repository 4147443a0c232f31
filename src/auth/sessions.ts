import { atomically } from '../storage/ledger/changes.js';
import type { Ledger } from '../storage/database/tables.js';
import { appendAudit, type Actor } from '../storage/ledger/audit.js';
import { digestOf, passwordMatches, randomSecret } from './secrets.js';
import type { Role, User } from '../storage/database/access-tables.js';
import { admitAttempt, forgetAttempts } from './throttle.js';
import { findUser } from './users.js';

const LONGEST_SESSION_MS = 12 * 3_600_000;
/** Use is noted no more often than this, so that looking at a page is not a write. */
export const USE_NOTED_MS = 30_000;

export interface Identity {
  readonly name: string;
  readonly role: Role;
}

export interface Attempt {
  readonly name: string;
  readonly password: string;
  readonly address: string;
  readonly at: Date;
}

/** Every failure is counted and audited. */
export async function checkPassword(ledger: Ledger, attempt: Attempt): Promise<User | 'wrong' | 'throttled'> {
  const { name, password, address, at } = attempt;
  if (!(await admitAttempt(ledger, name, address, at))) return 'throttled';
  const user = await findUser(ledger, name);
  const matches = await passwordMatches(password, user?.passwordHash);
  if (user && matches && !user.disabled) {
    await forgetAttempts(ledger, name, address);
    return user;
  }
  const detail = !user ? 'no such user' : matches ? 'the user is disabled' : 'wrong password';
  await appendAudit(
    ledger,
    { who: user?.name ?? '(unknown)', at, address },
    { action: 'sign-in-failed', detail },
  );
  return 'wrong';
}

/** Gives the secret for the cookie. */
export function openSession(ledger: Ledger, actor: Actor): Promise<string> {
  const [secret, at] = [randomSecret(), actor.at.toISOString()];
  const expired = new Date(actor.at.getTime() - LONGEST_SESSION_MS).toISOString();
  return atomically(ledger, async (trx) => {
    await trx.deleteFrom('sessions').where('createdAt', '<', expired).execute();
    await trx
      .insertInto('sessions')
      .values({ hash: digestOf(secret), userName: actor.who, createdAt: at, usedAt: at })
      .execute();
    await noteSignIn(trx, actor, 'with a password');
    return secret;
  });
}

export function noteSignIn(ledger: Ledger, actor: Actor, detail: string): Promise<void> {
  return atomically(ledger, async (trx) => {
    await trx
      .updateTable('users')
      .set({ signedInAt: actor.at.toISOString() })
      .where('name', '=', actor.who)
      .execute();
    await appendAudit(trx, actor, { action: 'signed-in', detail });
  });
}

export interface SessionUse {
  readonly at: Date;
  readonly idleMs: number;
  /** A person did something, and not just a page that keeps itself fresh. */
  readonly isActivity: boolean;
}

export async function sessionIdentity(
  ledger: Ledger,
  secret: string,
  use: SessionUse,
): Promise<Identity | undefined> {
  const hash = digestOf(secret);
  const session = await ledger
    .selectFrom('sessions')
    .innerJoin('users', 'users.name', 'sessions.userName')
    .select(['name', 'role', 'sessions.createdAt', 'usedAt'])
    .where((row) => row.and({ hash, disabled: 0 }))
    .executeTakeFirst();
  if (!session) return undefined;
  const since = (time: string): number => use.at.getTime() - Date.parse(time);
  if (since(session.createdAt) > LONGEST_SESSION_MS || since(session.usedAt) > use.idleMs) return undefined;
  if (use.isActivity && since(session.usedAt) > USE_NOTED_MS)
    await ledger
      .updateTable('sessions')
      .set({ usedAt: use.at.toISOString() })
      .where('hash', '=', hash)
      .execute();
  return { name: session.name, role: session.role };
}

export function closeSession(ledger: Ledger, actor: Actor, secret: string): Promise<void> {
  return atomically(ledger, async (trx) => {
    await trx.deleteFrom('sessions').where('hash', '=', digestOf(secret)).execute();
    await appendAudit(trx, actor, { action: 'signed-out' });
  });
}
