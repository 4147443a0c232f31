import type { Generated, Selectable } from 'kysely';
import { type Role, ROLES } from '../../config/roles.js';

interface UsersTable {
  /** In lower case. */
  name: string;
  role: Role;
  /** `null` for a user who comes only through the proxy, or with a token. */
  passwordHash: string | null;
  disabled: Generated<0 | 1>;
  createdAt: string;
  signedInAt: string | null;
}

/** Sessions and tokens are stored as hashes, so that a copy of the ledger lets nobody sign in. */
interface SessionsTable {
  hash: string;
  userName: string;
  createdAt: string;
  usedAt: string;
}

interface TokensTable {
  id: Generated<number>;
  hash: string;
  userName: string;
  label: string;
  /** The token's highest role. If its user's role is lower, that one applies. */
  role: Role;
  createdAt: string;
  expiresAt: string;
  usedAt: string | null;
}

/** Recent attempts to sign in that failed or are still being checked. */
interface SignInAttemptsTable {
  id: Generated<number>;
  /** A hash, since what is typed as a name is sometimes a password. */
  nameHash: string;
  address: string;
  at: string;
}

interface AuditTable {
  /** Counts from 1, with no gaps. */
  id: number;
  at: string;
  who: string;
  /** Where a request to the console came from; `null` for the command line. */
  address: string | null;
  action: string;
  target: string | null;
  detail: string | null;
  /** Covers this entry and the hash of the one before. */
  hash: string;
}

/** The audit trail's length and last hash, in one row. Writers lock it, and it shows if entries are cut from the end. */
interface AuditHeadTable {
  entries: number;
  hash: string;
}

export interface AccessTables {
  users: UsersTable;
  sessions: SessionsTable;
  tokens: TokensTable;
  signInAttempts: SignInAttemptsTable;
  audit: AuditTable;
  auditHead: AuditHeadTable;
}

export type User = Selectable<UsersTable>;
export type Token = Selectable<TokensTable>;
export type SignInAttempt = Selectable<SignInAttemptsTable>;
export type AuditEntry = Selectable<AuditTable>;

export function reaches(role: Role, needed: Role): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(needed);
}
