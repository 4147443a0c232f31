import { atomically } from '../storage/ledger/changes.js';
import { lockUntilCommit } from '../storage/database/locks.js';
import type { Ledger } from '../storage/database/tables.js';
import { digestOf } from './secrets.js';

export const THROTTLE_MS = 15 * 60_000;

/** Failures within that time. A name has the most room, so that no one machine can lock its owner out. */
const MOST = { ofNameAtAddress: 5, ofAddress: 20, ofName: 50 } as const;

const keyOf = (name: string): string => digestOf(name.trim().toLowerCase());

/**
 * Counts an attempt as failed before its password is looked at, so that many at once, on any nodes, gain nothing.
 * Gives `false` if there have been too many. One that is turned away does not prolong the wait.
 */
export function admitAttempt(ledger: Ledger, name: string, address: string, at: Date): Promise<boolean> {
  return atomically(ledger, async (trx) => {
    // Or attempts that come at once would count one another, and all be turned away.
    await lockUntilCommit(trx, 'sign-in attempts');
    return countAttempt(trx, name, address, at);
  });
}

async function countAttempt(ledger: Ledger, name: string, address: string, at: Date): Promise<boolean> {
  const nameHash = keyOf(name);
  const since = new Date(at.getTime() - THROTTLE_MS).toISOString();
  await ledger.deleteFrom('signInAttempts').where('at', '<=', since).execute();
  const { id } = await ledger
    .insertInto('signInAttempts')
    .values({ nameHash, address, at: at.toISOString() })
    .returning('id')
    .executeTakeFirstOrThrow();
  const recent = await ledger
    .selectFrom('signInAttempts')
    .selectAll()
    .where((row) => row.or({ nameHash, address }))
    .execute();
  const ofName = recent.filter((attempt) => attempt.nameHash === nameHash);
  const isAdmitted =
    ofName.length <= MOST.ofName &&
    ofName.filter((attempt) => attempt.address === address).length <= MOST.ofNameAtAddress &&
    recent.filter((attempt) => attempt.address === address).length <= MOST.ofAddress;
  if (!isAdmitted) await ledger.deleteFrom('signInAttempts').where('id', '=', id).execute();
  return isAdmitted;
}

/** Without `address`, from anywhere. */
export async function forgetAttempts(ledger: Ledger, name: string, address?: string): Promise<void> {
  const query = ledger.deleteFrom('signInAttempts').where('nameHash', '=', keyOf(name));
  await (address === undefined ? query : query.where('address', '=', address)).execute();
}
