/** The claim system posts our money days after we send it, so its balance is not always what is owed. */
import type { Collection, RunContext, State } from '#sdk/mapping';
import { postingWindow } from '../../shared/debts.js';
import { canonicalId } from '../../shared/identity.js';
import { knownIntercepts } from './state.js';

/** A payment, which is negative, or a reversal, with the time of the run that sent it. */
export interface Movement {
  readonly amount: bigint;
  readonly on: string;
}

/** What was sent for one debt and may not be in its balance. This is stored, by the debt's canonical id. */
export interface Unposted {
  /** The balance before any of these movements, if an extract gave it. */
  readonly seen?: bigint;
  readonly movements: readonly Movement[];
  /** What intercepts have paid lately, posted or not, and when last. A credit up to this is theirs to refund. */
  readonly paid?: { readonly amount: bigint; readonly on: string };
  /** The credit that staff have been told of. */
  readonly credit?: bigint;
}

/** What is owed once everything is posted lies between these two. Either may be negative. */
export interface Owed {
  readonly least: bigint;
  readonly most: bigint;
}

export function unpostedMoney(state: State): Collection<Unposted> {
  return state.collection('unposted');
}

export function addMovement(before: Unposted, movement: Movement): Unposted {
  // Within one run the payments come first, as in CRS's cash file.
  const movements = [...before.movements, movement].sort(
    (one, other) => one.on.localeCompare(other.on) || Number(one.amount > 0n) - Number(other.amount > 0n),
  );
  const amount = greater((before.paid?.amount ?? 0n) - movement.amount, 0n);
  return { ...before, movements, paid: { amount, on: movement.on } };
}

export function sum(amounts: readonly { readonly amount: bigint }[]): bigint {
  return amounts.reduce((total, { amount }) => total + amount, 0n);
}

/**
 * Works out how many of the movements a balance has in it. They are posted in order. A reading that explains the
 * balance to the cent is taken as true. Failing that, the debtor is taken to have paid the difference, which can
 * leave several readings.
 */
export function reconcile(
  before: Unposted,
  balance: bigint,
  mayBeUnposted: (movement: Movement) => boolean,
): { readonly owed: Owed; readonly after: Unposted } {
  const { seen, movements } = before;
  const overdue = movements.findLastIndex((movement) => !mayBeUnposted(movement)) + 1;
  const expected = (posted: number): bigint | undefined =>
    seen === undefined ? undefined : seen + sum(movements.slice(0, posted));

  const possible = Array.from({ length: movements.length - overdue + 1 }, (_, index) => overdue + index);
  const exact = possible.filter((posted) => expected(posted) === balance).slice(0, 1);
  const afterCash = possible.filter((posted) => (expected(posted) ?? balance) > balance);
  const readings = [exact, afterCash].find(({ length }) => length > 0) ?? possible;

  const amounts = readings.map((posted) => balance + sum(movements.slice(posted)));
  const owed = { least: amounts.reduce(lesser), most: amounts.reduce(greater) };
  if (readings.length === 1)
    return { owed, after: { ...before, seen: balance, movements: movements.slice(readings[0]) } };
  return { owed, after: { ...before, seen: expected(overdue), movements: movements.slice(overdue) } };
}

export function lesser(one: bigint, other: bigint): bigint {
  return one < other ? one : other;
}

export function greater(one: bigint, other: bigint): bigint {
  return one > other ? one : other;
}

/** The first release kept only what an intercept left of each debt. The movements are rebuilt from its shares, once. */
export function adoptRemainders({ state, now }: RunContext, postingDays: number): void {
  const upgrades = state.collection<true>('upgrades');
  if (upgrades.get('unposted')) return;
  upgrades.set('unposted', true);

  const unposted = unpostedMoney(state);
  const mayBeUnposted = postingWindow(now, postingDays);
  function add(debtId: string, amount: bigint, on: string | undefined): void {
    if (on === undefined || !mayBeUnposted(on)) return;
    const debt = canonicalId(debtId);
    unposted.set(debt, addMovement(unposted.get(debt) ?? { movements: [] }, { amount, on }));
  }
  for (const [, { shares = [], on, reversedOn }] of knownIntercepts(state).entries()) {
    for (const { debtId, amount } of shares) {
      add(debtId, -amount, on);
      add(debtId, amount, reversedOn);
    }
  }

  const remainders = state.collection<{ readonly left: bigint }>('remainders');
  for (const [debtId, { left }] of remainders.entries()) {
    const rebuilt = unposted.get(canonicalId(debtId));
    if (rebuilt) unposted.set(canonicalId(debtId), { ...rebuilt, seen: left - sum(rebuilt.movements) });
    remainders.delete(debtId);
  }
}
