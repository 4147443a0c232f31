import { UsageError } from '../common/errors/errors.js';
import { atomically } from '../storage/ledger/changes.js';
import type { Ledger } from '../storage/database/tables.js';
import { appendAudit, type Actor } from '../storage/ledger/audit.js';
import { hashSecret, randomSecret } from './secrets.js';
import { RECORD_USE_MS, type Identity } from './sessions.js';
import { reaches, type Token } from '../storage/database/access-tables.js';
import { getUser } from './users.js';
import { deleteToken, findToken, insertToken, markTokenUsed } from '../storage/ledger/users.js';
import { DAY_MS } from '../common/values/dates.js';
import type { Role } from '../config/roles.js';

/** Lets secret scanners recognize a token. */
const PREFIX = 'crossdock_';
const LONGEST_DAYS = 3650;

interface NewToken {
  readonly user: string;
  readonly label: string;
  /** By default, the user's. */
  readonly role?: Role;
  readonly days: number;
}

/** The secret is returned only here. The ledger stores its hash. */
export async function addToken(
  ledger: Ledger,
  actor: Actor,
  wanted: NewToken,
): Promise<Token & { secret: string }> {
  if (wanted.days < 1 || wanted.days > LONGEST_DAYS)
    throw new UsageError(`--days takes a number from 1 to ${LONGEST_DAYS}`);
  return atomically(ledger, async (trx) => {
    const user = await getUser(trx, wanted.user);
    const { label, role = user.role, days } = wanted;
    if (!reaches(user.role, role))
      throw new UsageError(`${user.name} has the role ${user.role}, so its token cannot have ${role}`);
    const secret = PREFIX + randomSecret();
    const expiresAt = new Date(actor.at.getTime() + days * DAY_MS).toISOString();
    const token = await insertToken(trx, {
      hash: hashSecret(secret),
      userName: user.name,
      label,
      role,
      createdAt: actor.at.toISOString(),
      expiresAt,
    });
    const detail = `token ${token.id} (${label}), as ${role}, until ${expiresAt.slice(0, 10)}`;
    await appendAudit(trx, actor, { action: 'token-added', target: `user ${user.name}`, detail });
    return { ...token, secret };
  });
}

export function revokeToken(ledger: Ledger, actor: Actor, id: number): Promise<void> {
  return atomically(ledger, async (trx) => {
    const token = await deleteToken(trx, id);
    if (!token) throw new UsageError(`there is no token ${id}; see "crossdock user token list"`);
    const detail = `token ${id} (${token.label})`;
    await appendAudit(trx, actor, { action: 'token-revoked', target: `user ${token.userName}`, detail });
  });
}

export async function identifyByToken(
  ledger: Ledger,
  secret: string,
  at: Date,
): Promise<Identity | undefined> {
  const token = await findToken(ledger, hashSecret(secret), at.toISOString());
  if (!token) return undefined;
  if (token.usedAt === null || at.getTime() - Date.parse(token.usedAt) > RECORD_USE_MS)
    await markTokenUsed(ledger, token.id, at.toISOString());
  return { name: token.name, role: reaches(token.userRole, token.role) ? token.role : token.userRole };
}
