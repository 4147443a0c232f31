import type { Collection, State } from '#sdk/mapping';
import type { Address } from '../../shared/debts.js';
import { knownSpellings } from '../../shared/identity.js';
import type { PersonName } from '../../shared/names.js';

/** The states that record what TOP holds: one for CRS's debts, and one for those of other claim systems. */
export const TOP_STATE = { crs: 'top', claims: 'claims-top' } as const;

/** One debt as TOP holds it. This is stored: a member may be added as optional, and none may change. */
export interface HeldDebt {
  readonly ssn: string;
  /** What was sent, less TOP's own offsets, plus its reversals. Below zero if TOP took too much. */
  readonly balance: bigint;
  readonly active: boolean;
  /** It is inactive for good. */
  readonly closed?: boolean;
  /** The day on which an update made it inactive. */
  readonly withdrawnOn?: string;
  /** An appeal, open or won by the debtor, was listed while it was inactive. */
  readonly appeal?: Appeal;
  /** The site, as `agency/site`. A loaded debt lacks this and the next three until an extract lists it. */
  readonly site?: string;
  readonly name?: PersonName;
  readonly address?: Address;
  /** The claim system's balance at the last update. */
  readonly owed?: bigint;
  /** The time stamp of the record that last changed this entry. */
  readonly stamp?: string;
  /** The offsets that `owed` may not reflect. Where this is absent, the next update works them out. */
  readonly offsets?: readonly Offset[];
  /** The reversals that `owed` may not reflect. */
  readonly reversals?: readonly Reversal[];
  readonly lastOffset?: string;
  /** Since when TOP's balance has been below the claim system's. */
  readonly gapSince?: string;
  /** How much had been over-collected when that was last worked out. */
  readonly overCollected?: bigint;
}

export type Appeal = 'open' | 'won';

export interface Reversal {
  /** TOP's effective date. */
  readonly date: string;
  readonly amount: bigint;
  readonly trace?: string;
}

export interface Offset extends Reversal {
  /** The day from which the posting window counts. */
  readonly since: string;
  /**
   * - `unposted`: the claim system's transactions account for its balance without this offset.
   * - `unseen`: nothing shows whether it is posted.
   * - `likely`: the balance has fallen by enough, though a payment would look the same.
   * - `matched`: the balance has fallen by just this amount.
   * - `unexplained`: no known offset, but a difference between the two balances that may be one.
   */
  readonly status: 'unposted' | 'unseen' | 'likely' | 'matched' | 'unexplained';
}

/** The debts that TOP holds, by debt number. */
export function heldDebts(state: State): Collection<HeldDebt> {
  return state.collection('debts');
}

/** Gives the function that finds a debt's number as TOP has it, whatever became of its zeros and letter case. */
export function heldNumbers(
  run: Parameters<typeof knownSpellings>[0] & { readonly state: State },
): (id: string) => string | undefined {
  const debts = heldDebts(run.state);
  function* numbers(): Iterable<string> {
    for (const [id] of debts.entries()) yield id;
  }
  let findSpelling: ReturnType<typeof knownSpellings> | undefined;
  return (id) => (debts.get(id) ? id : (findSpelling ??= knownSpellings(run, numbers()))(id));
}
