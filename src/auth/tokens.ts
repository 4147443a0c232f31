import { UsageError } from '../common/errors/errors.js';
import { atomically } from '../storage/ledger/changes.js';
import type { Ledger } from '../storage/database/tables.js';
import { appendAudit, type Actor } from '../storage/ledger/audit.js';
import { digestOf, randomSecret } from './secrets.js';
import { USE_NOTED_MS, type Identity } from './sessions.js';
import { reaches, type Role, type Token } from '../storage/database/access-tables.js';
import { getUser } from './users.js';

/** Lets a scanner for secrets tell one. */
const PREFIX = 'crossdock_';
const DAY_MS = 86_400_000;

export interface NewToken {
  readonly user: string;
  readonly label: string;
  /** By default, the user's. */
  readonly role?: Role;
  readonly days: number;
}

export function addToken(
  ledger: Ledger,
  actor: Actor,
  wanted: NewToken,
): Promise<Token & { secret: string }> {
  return atomically(ledger, async (trx) => {
    const user = await getUser(trx, wanted.user);
    const { label, role = user.role, days } = wanted;
    if (!reaches(user.role, role))
      throw new UsageError(`${user.name} has the role ${user.role}, so its token cannot have ${role}`);
    const secret = PREFIX + randomSecret();
    const expiresAt = new Date(actor.at.getTime() + days * DAY_MS).toISOString();
    const token = await trx
      .insertInto('tokens')
      .values({
        hash: digestOf(secret),
        userName: user.name,
        label,
        role,
        createdAt: actor.at.toISOString(),
        expiresAt,
      })
      .returningAll()
      .executeTakeFirstOrThrow();
    const detail = `token ${token.id} (${label}), as ${role}, until ${expiresAt.slice(0, 10)}`;
    await appendAudit(trx, actor, { action: 'token-added', target: `user ${user.name}`, detail });
    return { ...token, secret };
  });
}

export function listTokens(ledger: Ledger): Promise<Token[]> {
  return ledger.selectFrom('tokens').selectAll().orderBy('id').execute();
}

export function revokeToken(ledger: Ledger, actor: Actor, id: number): Promise<void> {
  return atomically(ledger, async (trx) => {
    const token = await trx.deleteFrom('tokens').where('id', '=', id).returningAll().executeTakeFirst();
    if (!token) throw new UsageError(`there is no token ${id}; see "crossdock user token list"`);
    const detail = `token ${id} (${token.label})`;
    await appendAudit(trx, actor, { action: 'token-revoked', target: `user ${token.userName}`, detail });
  });
}

export async function tokenIdentity(ledger: Ledger, secret: string, at: Date): Promise<Identity | undefined> {
  const token = await ledger
    .selectFrom('tokens')
    .innerJoin('users', 'users.name', 'tokens.userName')
    .select(['id', 'name', 'usedAt', 'tokens.role', 'users.role as userRole'])
    .where((row) => row.and({ hash: digestOf(secret), disabled: 0 }))
    .where('expiresAt', '>', at.toISOString())
    .executeTakeFirst();
  if (!token) return undefined;
  if (token.usedAt === null || at.getTime() - Date.parse(token.usedAt) > USE_NOTED_MS)
    await ledger.updateTable('tokens').set({ usedAt: at.toISOString() }).where('id', '=', token.id).execute();
  return { name: token.name, role: reaches(token.userRole, token.role) ? token.role : token.userRole };
}
