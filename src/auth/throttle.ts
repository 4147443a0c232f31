import { atomically } from '../storage/ledger/changes.js';
import { lockUntilCommit } from '../storage/database/locks.js';
import type { Ledger } from '../storage/database/tables.js';
import { hashSecret } from './secrets.js';
import { deleteAttempts, deleteAttemptsUpTo, insertAttempt, listAttempts } from '../storage/ledger/users.js';

export const THROTTLE_MS = 15 * 60_000;

/** The failures allowed within that time. A name is allowed the most, so that one machine cannot lock its owner out. */
const MOST = { ofNameAtAddress: 5, ofAddress: 20, ofName: 50 } as const;

const hashName = (name: string): string => hashSecret(name.trim().toLowerCase());

/**
 * Counts a sign-in attempt as failed before its password is checked, so that many at once, on any nodes, gain nothing.
 * Returns `false` if there have been too many. A refused attempt is not counted, and so does not prolong the wait.
 */
export function admitAttempt(ledger: Ledger, name: string, address: string, at: Date): Promise<boolean> {
  const nameHash = hashName(name);
  return atomically(ledger, async (trx) => {
    // Without the lock, simultaneous attempts would not see one another.
    await lockUntilCommit(trx, 'sign-in attempts');
    await deleteAttemptsUpTo(trx, new Date(at.getTime() - THROTTLE_MS).toISOString());
    const recent = await listAttempts(trx, nameHash, address);
    const ofName = recent.filter((attempt) => attempt.nameHash === nameHash);
    const isAdmitted =
      ofName.length < MOST.ofName &&
      ofName.filter((attempt) => attempt.address === address).length < MOST.ofNameAtAddress &&
      recent.filter((attempt) => attempt.address === address).length < MOST.ofAddress;
    if (isAdmitted) await insertAttempt(trx, { nameHash, address, at: at.toISOString() });
    return isAdmitted;
  });
}

/** Forgets a name's failures from one address or, without `address`, from all. */
export function forgetAttempts(ledger: Ledger, name: string, address?: string): Promise<void> {
  return deleteAttempts(ledger, hashName(name), address);
}
