import type { Insertable, Updateable } from 'kysely';
import type { AccessTables, SignInAttempt, Token, User } from '../database/access-tables.js';
import type { Ledger } from '../database/tables.js';

/** The rows of users and of their sessions, tokens and sign-in attempts. The rules for them are in `auth/`. */

type New<Table extends keyof AccessTables> = Insertable<AccessTables[Table]>;
export type UserChanges = Updateable<AccessTables['users']>;

export function listUsers(ledger: Ledger): Promise<User[]> {
  return ledger.selectFrom('users').selectAll().orderBy('name').execute();
}

export function selectUser(ledger: Ledger, name: string): Promise<User | undefined> {
  return ledger.selectFrom('users').selectAll().where('name', '=', name).executeTakeFirst();
}

/** Returns `false` if the name is taken. */
export async function insertUser(ledger: Ledger, user: New<'users'>): Promise<boolean> {
  const added = await ledger
    .insertInto('users')
    .values(user)
    .onConflict((conflict) => conflict.column('name').doNothing())
    .returning('name')
    .execute();
  return added.length > 0;
}

export async function updateUser(ledger: Ledger, name: string, changes: UserChanges): Promise<void> {
  await ledger.updateTable('users').set(changes).where('name', '=', name).execute();
}

/** Deletes the user's sessions and tokens too. */
export async function deleteUser(trx: Ledger, name: string): Promise<void> {
  await deleteSessions(trx, { userName: name });
  await trx.deleteFrom('tokens').where('userName', '=', name).execute();
  await trx.deleteFrom('users').where('name', '=', name).execute();
}

export async function insertSession(ledger: Ledger, session: New<'sessions'>): Promise<void> {
  await ledger.insertInto('sessions').values(session).execute();
}

/** A session with its user's name and role, unless the user is disabled. */
export function findSession(ledger: Ledger, hash: string) {
  return ledger
    .selectFrom('sessions')
    .innerJoin('users', 'users.name', 'sessions.userName')
    .select(['name', 'role', 'sessions.createdAt', 'usedAt'])
    .where((row) => row.and({ hash, disabled: 0 }))
    .executeTakeFirst();
}

export async function markSessionUsed(ledger: Ledger, hash: string, usedAt: string): Promise<void> {
  await ledger.updateTable('sessions').set({ usedAt }).where('hash', '=', hash).execute();
}

export async function deleteSessions(
  ledger: Ledger,
  match: { hash: string } | { userName: string },
): Promise<void> {
  await ledger
    .deleteFrom('sessions')
    .where((row) => row.and(match))
    .execute();
}

export async function deleteSessionsBefore(ledger: Ledger, createdAt: string): Promise<void> {
  await ledger.deleteFrom('sessions').where('createdAt', '<', createdAt).execute();
}

export function listTokens(ledger: Ledger): Promise<Token[]> {
  return ledger.selectFrom('tokens').selectAll().orderBy('id').execute();
}

export function insertToken(ledger: Ledger, token: New<'tokens'>): Promise<Token> {
  return ledger.insertInto('tokens').values(token).returningAll().executeTakeFirstOrThrow();
}

/** A token with its user's name and role, unless it has expired or the user is disabled. */
export function findToken(ledger: Ledger, hash: string, at: string) {
  return ledger
    .selectFrom('tokens')
    .innerJoin('users', 'users.name', 'tokens.userName')
    .select(['id', 'name', 'usedAt', 'tokens.role', 'users.role as userRole'])
    .where((row) => row.and({ hash, disabled: 0 }))
    .where('expiresAt', '>', at)
    .executeTakeFirst();
}

export async function markTokenUsed(ledger: Ledger, id: number, usedAt: string): Promise<void> {
  await ledger.updateTable('tokens').set({ usedAt }).where('id', '=', id).execute();
}

export function deleteToken(ledger: Ledger, id: number): Promise<Token | undefined> {
  return ledger.deleteFrom('tokens').where('id', '=', id).returningAll().executeTakeFirst();
}

export async function insertAttempt(ledger: Ledger, attempt: New<'signInAttempts'>): Promise<void> {
  await ledger.insertInto('signInAttempts').values(attempt).execute();
}

/** The attempts that have this name, or came from this address. */
export function listAttempts(ledger: Ledger, nameHash: string, address: string): Promise<SignInAttempt[]> {
  return ledger
    .selectFrom('signInAttempts')
    .selectAll()
    .where((row) => row.or({ nameHash, address }))
    .execute();
}

/** Without `address`, deletes the name's attempts from every address. */
export async function deleteAttempts(ledger: Ledger, nameHash: string, address?: string): Promise<void> {
  const query = ledger.deleteFrom('signInAttempts').where('nameHash', '=', nameHash);
  await (address === undefined ? query : query.where('address', '=', address)).execute();
}

export async function deleteAttemptsUpTo(ledger: Ledger, at: string): Promise<void> {
  await ledger.deleteFrom('signInAttempts').where('at', '<=', at).execute();
}
