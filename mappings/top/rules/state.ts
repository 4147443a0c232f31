import type { Collection, State } from '#sdk/mapping';
import type { Address, DebtCollection } from '../../shared/debts.js';
import type { PersonName } from '../../shared/names.js';

/** The states that record what TOP holds: one for CRS's debts, and one for those of other claim systems. */
export const TOP_STATE = { crs: 'top', claims: 'claims-top' } as const;

/** One debt as TOP holds it. This is stored: a member may be added as optional, and none may change. */
export interface HeldDebt {
  readonly ssn: string;
  /** What was sent, less TOP's own offsets, plus its reversals. Below zero if TOP took too much. */
  readonly balance: bigint;
  readonly active: boolean;
  /** The site, as `agency/site`. A loaded debt lacks this and the next three until an extract lists it. */
  readonly site?: string;
  readonly name?: PersonName;
  readonly address?: Address;
  /** The claim system's balance at the last update. */
  readonly owed?: bigint;
  /** The time stamp of the record that last changed this entry. */
  readonly stamp?: string;
  /** The reversals that the claim system may not have posted by the last update. */
  readonly reversals?: readonly Reversal[];
  readonly lastOffset?: string;
  /** Since when TOP's balance has been below the claim system's. */
  readonly gapSince?: string;
}

export interface Reversal {
  readonly date: string;
  readonly amount: bigint;
}

/** The debts that TOP holds, by debt number. */
export function heldDebts(state: State): Collection<HeldDebt> {
  return state.collection('debts');
}

/**
 * Brings TOP's balance toward what is owed, without taking TOP's own offsets and reversals, which the claim
 * system posts days later, for payments and increases.
 */
export function reconcile(
  held: HeldDebt,
  claimed: bigint,
  mayBeUnposted: (date: string) => boolean,
): HeldDebt {
  const owed = atLeastZero(claimed);
  const all = held.reversals ?? [];
  const recent = all.filter(({ date }) => mayBeUnposted(date));

  let change: bigint;
  if (held.balance >= owed) {
    change = -atLeastZero(held.balance - owed - sum(recent));
  } else {
    // A reversal that has left the window since the last update may have been posted since then too. While
    // a later offset is unposted, that rise would pass for new debt, and the offset would be taken twice.
    const reversed = sum(held.lastOffset && mayBeUnposted(held.lastOffset) ? all : recent);
    const rise = atLeastZero(owed - (held.owed ?? owed) - reversed);
    const gap = owed - held.balance;
    change = rise < gap ? rise : gap;
  }
  const reversals = recent.length > 0 ? recent : undefined;
  return { ...held, balance: held.balance + change, owed, reversals };
}

/** The debt after TOP's own offset or reversal. */
export function afterCollection(held: HeldDebt, { kind, amount, date }: DebtCollection): HeldDebt {
  if (kind === 'reversal')
    return {
      ...held,
      balance: held.balance + amount,
      reversals: [...(held.reversals ?? []), { date, amount }],
    };
  const lastOffset = held.lastOffset && held.lastOffset > date ? held.lastOffset : date;
  return { ...held, balance: held.balance - amount, lastOffset };
}

function sum(reversals: readonly Reversal[]): bigint {
  return reversals.reduce((total, { amount }) => total + amount, 0n);
}

function atLeastZero(cents: bigint): bigint {
  return cents < 0n ? 0n : cents;
}
