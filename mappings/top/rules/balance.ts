import type { Collection } from '../../claims/model.js';
import type { HeldDebt, Reversal } from './state.js';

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
export function afterCollection(held: HeldDebt, { kind, amount, date }: Collection): HeldDebt {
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
