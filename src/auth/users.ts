import { UsageError } from '../common/errors/errors.js';
import { atomically } from '../storage/ledger/changes.js';
import type { Ledger } from '../storage/database/tables.js';
import { appendAudit, type Actor, type AuditAction } from '../storage/ledger/audit.js';
import { hashPassword, randomPassword } from './secrets.js';
import type { User } from '../storage/database/access-tables.js';
import { forgetAttempts } from './throttle.js';
import {
  deleteSessions,
  deleteUser,
  insertUser,
  listUsers,
  selectUser,
  updateUser,
  type UserChanges,
} from '../storage/ledger/users.js';
import type { Role } from '../config/roles.js';

export const FIRST_ADMIN = 'admin';

/** Wide enough for what single sign-on gives: `pat`, `pat.o'neil@example.gov` or `STATE\pat`. */
const USER_NAME = /^[a-z0-9][a-z0-9_.@'+\\-]{0,127}$/i;

/** A name as it is stored, or `undefined` if it is not a valid name. */
export function normalizeName(given: string): string | undefined {
  return USER_NAME.test(given.trim()) ? given.trim().toLowerCase() : undefined;
}

export function findUser(ledger: Ledger, name: string): Promise<User | undefined> {
  return selectUser(ledger, normalizeName(name) ?? '');
}

export async function getUser(ledger: Ledger, name: string): Promise<User> {
  const user = await findUser(ledger, name);
  if (!user) throw new UsageError(`there is no user ${name}; see "crossdock user list"`);
  return user;
}

interface NewUser {
  readonly name: string;
  readonly role: Role;
  readonly password?: string;
}

export async function addUser(ledger: Ledger, actor: Actor, user: NewUser): Promise<void> {
  const name = normalizeName(user.name);
  if (!name)
    throw new UsageError("a user's name starts with a letter or digit, and may also have . _ - + ' @ \\");
  const passwordHash = user.password === undefined ? null : await hashPassword(user.password);
  await atomically(ledger, async (trx) => {
    const added = await insertUser(trx, {
      name,
      role: user.role,
      passwordHash,
      createdAt: actor.at.toISOString(),
    });
    if (!added) throw new UsageError(`there is already a user ${name}`);
    await appendAudit(trx, actor, {
      action: 'user-added',
      target: `user ${name}`,
      detail: `as ${user.role}`,
    });
  });
}

/** Returns the password of the new admin, or `undefined` if there are users already. */
export async function addFirstAdmin(ledger: Ledger, actor: Actor): Promise<string | undefined> {
  if ((await listUsers(ledger)).length > 0) return undefined;
  const password = randomPassword();
  await addUser(ledger, actor, { name: FIRST_ADMIN, role: 'admin', password });
  return password;
}

/** Ends the user's sessions, and lifts any block on signing in. */
export async function setPassword(
  ledger: Ledger,
  actor: Actor,
  name: string,
  password: string,
): Promise<void> {
  const passwordHash = await hashPassword(password);
  await changeUser(ledger, actor, name, { passwordHash }, { action: 'password-changed' });
  await forgetAttempts(ledger, name);
}

export function setRole(ledger: Ledger, actor: Actor, name: string, role: Role): Promise<void> {
  return changeUser(ledger, actor, name, { role }, { action: 'role-changed', detail: `to ${role}` });
}

export function setDisabled(ledger: Ledger, actor: Actor, name: string, disabled: boolean): Promise<void> {
  const action = disabled ? 'user-disabled' : 'user-enabled';
  return changeUser(ledger, actor, name, { disabled: disabled ? 1 : 0 }, { action });
}

export function removeUser(ledger: Ledger, actor: Actor, given: string): Promise<void> {
  return atomically(ledger, async (trx) => {
    const { name } = await getUser(trx, given);
    await deleteUser(trx, name);
    await appendAudit(trx, actor, { action: 'user-removed', target: `user ${name}` });
  });
}

/** Any change to a user ends that user's sessions. */
function changeUser(
  ledger: Ledger,
  actor: Actor,
  given: string,
  changes: UserChanges,
  action: AuditAction,
): Promise<void> {
  return atomically(ledger, async (trx) => {
    const { name } = await getUser(trx, given);
    await updateUser(trx, name, changes);
    await deleteSessions(trx, { userName: name });
    await appendAudit(trx, actor, { ...action, target: `user ${name}` });
  });
}
