/**
 * What is truly owed. A claim system posts TOP's offsets and reversals days after TOP has applied them, so its
 * balance gives only a least and a most. TOP's balance is moved only when it lies outside the two.
 */
import type { HeldDebt, Offset, Reversal } from './state.js';

export interface Calendar {
  readonly today: string;
  /** Whether money that was reported on this day may be missing from the claim system's balance of today, or of `on`. */
  mayBeUnposted(date: string, on?: string): boolean;
}

/** Something that the claim system has posted to a debt. */
export interface Transaction {
  /** Below zero if it lowered the balance. */
  readonly change: bigint;
  readonly date?: string;
  readonly description: string;
}

/** What an extract says of a debt's balance. */
export interface Statement {
  readonly balance: bigint;
  /** The day of the extract, if it is known. */
  readonly day?: string;
  /** What was posted since the last update, where the claim system lists that. */
  readonly transactions?: readonly Transaction[];
}

interface Pending {
  readonly offsets: readonly Offset[];
  readonly reversals: readonly Reversal[];
}

/** What is certain to be owed: every offset in doubt counts as still to be posted, and no reversal does. */
export function leastOwed({ owed, balance, offsets }: HeldDebt): bigint {
  if (owed === undefined || !offsets) return 0n;
  // If a check was taken for the offset and has bounced, the balance is up by the same amount.
  const inDoubt = offsets.filter(({ status, amount }) => status !== 'matched' || owed - balance >= amount);
  return atLeastZero(owed - sum(inDoubt));
}

/** The most that can be owed: every reversal in doubt counts as still to be posted, and no offset in doubt does. */
export function mostOwed({ owed, balance, offsets = [], reversals = [] }: HeldDebt): bigint {
  return atLeastZero(owed === undefined ? balance : ceiling(owed, { offsets, reversals }));
}

/** How much more than was owed has been taken, counting the offsets that do not seem to be posted yet. */
export function overCollected(held: HeldDebt, calendar: Calendar): bigint {
  const { owed, balance, offsets, reversals = [], lastOffset } = held;
  if (!lastOffset) return 0n;
  if (owed === undefined || !offsets) return atLeastZero(-balance);
  const toCome = offsets.filter((offset) => isAwaited(offset) && calendar.mayBeUnposted(offset.since));
  const left = owed - sum(toCome) + sum(reversals);
  return atLeastZero(-(owed > 0n ? lower(left, balance) : left));
}

export function afterOffset(held: HeldDebt, offset: Reversal, today: string): HeldDebt {
  const { date, amount } = offset;
  return {
    ...held,
    balance: held.balance - amount,
    // The claim system hears of the offset only now, however long ago TOP took it.
    offsets: held.offsets && [...held.offsets, { ...offset, since: today, status: 'unposted' }],
    lastOffset: held.lastOffset && held.lastOffset > date ? held.lastOffset : date,
  };
}

export function afterReversal(held: HeldDebt, reversal: Reversal): HeldDebt {
  return {
    ...held,
    balance: held.balance + reversal.amount,
    reversals: [...(held.reversals ?? []), reversal],
  };
}

/**
 * The offsets of a debt that has no list of them, because it was loaded, corrected or stored by an earlier version:
 * the recent ones, and whatever keeps TOP's balance below the claim system's.
 */
export function assumeOffsets(
  held: HeldDebt,
  claimed: bigint,
  recent: readonly Offset[],
  today: string,
): Offset[] {
  const amount = (held.owed ?? claimed) + sum(held.reversals ?? []) - held.balance;
  if (amount <= 0n) return [...recent];
  return [...recent, { date: today, since: today, amount, status: 'unexplained' }];
}

/** Takes in the claim system's new balance, and works out which offsets and reversals it has posted. */
export function observe(
  held: HeldDebt,
  { balance, day, transactions }: Statement,
  calendar: Calendar,
): HeldDebt {
  const before = { offsets: held.offsets ?? [], reversals: held.reversals ?? [] };
  const { pending, others } = strikeOff(before, transactions ?? []);
  const change = balance - (held.owed ?? balance) - (effect(before) - effect(pending));
  const isItemized = !!transactions && held.owed !== undefined && accountsFor(others, change, pending);
  const inferred = isItemized ? pending : infer(pending, change, balance, calendar.today);
  const { offsets, reversals } = age(inferred, calendar, day);
  // Once the claim system's balance is down to TOP's, nothing is left to wait for.
  const isLevel = ceiling(balance, { offsets, reversals }) <= held.balance;
  return {
    ...held,
    owed: balance,
    offsets: offsets.map((offset) =>
      isLevel && isInDoubt(offset) ? likely(offset, calendar.today) : offset,
    ),
    reversals: reversals.length > 0 ? reversals : undefined,
  };
}

/** Strikes off what a transaction names: it has the amount, and the trace number or the date. */
function strikeOff(
  before: Pending,
  transactions: readonly Transaction[],
): { pending: Pending; others: readonly Transaction[] } {
  const others = [...transactions];
  const takeTransaction = ({ trace, date }: Reversal, change: bigint): boolean => {
    const index = others.findIndex(
      (each) =>
        each.change === change && (each.date === date || (!!trace && each.description.includes(trace))),
    );
    if (index >= 0) others.splice(index, 1);
    return index >= 0;
  };
  const offsets = before.offsets.filter((offset) => !takeTransaction(offset, -offset.amount));
  const reversals = before.reversals.filter((reversal) => !takeTransaction(reversal, reversal.amount));
  return { pending: { offsets, reversals }, others };
}

/** Whether the transactions make up the whole change, and none of them can be TOP's money under another name. */
function accountsFor(transactions: readonly Transaction[], change: bigint, pending: Pending): boolean {
  const mayBePending = (transaction: Transaction): boolean =>
    pending.offsets.some(({ amount }) => -amount === transaction.change) ||
    pending.reversals.some(({ amount }) => amount === transaction.change);
  const total = transactions.reduce((cents, transaction) => cents + transaction.change, 0n);
  return total === change && !transactions.some(mayBePending);
}

/** Judges from the change in the balance alone. */
function infer(pending: Pending, change: bigint, balance: bigint, today: string): Pending {
  const offsets = pending.offsets.map((offset) => (offset.status === 'unposted' ? unseen(offset) : offset));
  const exact = findExactPostings({ ...pending, offsets }, change);
  if (exact) {
    // A check for the whole balance is as common as an offset of it, so that match shows little.
    const posted = (offset: Offset): Offset =>
      balance > 0n ? { ...offset, status: 'matched' } : likely(offset, today);
    return {
      offsets: offsets.map((offset) => (exact.includes(offset) ? posted(offset) : offset)),
      reversals: pending.reversals.filter((reversal) => !exact.includes(reversal)),
    };
  }

  // To take a reversal as posted can only lower TOP's balance, so a payoff or a rise of half of it is enough.
  const reversals = pending.reversals.filter(({ amount }) => balance > 0n && change * 2n < amount);
  let fall = sum(pending.reversals) - sum(reversals) - change;
  const judge = (offset: Offset): Offset => {
    if (!isInDoubt(offset) || offset.amount > fall) return offset;
    fall -= offset.amount;
    return likely(offset, today);
  };
  return { offsets: offsets.map(judge), reversals };
}

/** Every combination is tried, so only this many of the oldest offsets, and of the oldest reversals, take part. */
const MOST_COMBINED = 5;

function findExactPostings({ offsets, reversals }: Pending, change: bigint): readonly Reversal[] | undefined {
  const combinations: { parts: readonly Reversal[]; total: bigint }[] = [{ parts: [], total: 0n }];
  const combine = (candidates: readonly Reversal[], sign: bigint): void => {
    for (const part of candidates.slice(0, MOST_COMBINED)) {
      for (const { parts, total } of [...combinations])
        combinations.push({ parts: [...parts, part], total: total + sign * part.amount });
    }
  };
  const unmatched = offsets.filter(({ status }) => status !== 'matched');
  combine(unmatched, -1n);
  combine(reversals, 1n);
  return combinations.find(({ total }) => total === change)?.parts;
}

/**
 * When its window ends, a reversal is taken as posted. An offset is only if the balance has shown it, and if the
 * window had ended by the day of the extract.
 */
function age({ offsets, reversals }: Pending, calendar: Calendar, day?: string): Pending {
  const afterWindow = (offset: Offset): Offset[] => {
    if (offset.status === 'likely' || offset.status === 'matched') return [];
    return [offset.status === 'unposted' ? unseen(offset) : offset];
  };
  return {
    offsets: offsets.flatMap((offset) =>
      calendar.mayBeUnposted(offset.since, day) ? offset : afterWindow(offset),
    ),
    reversals: reversals.filter(({ date }) => calendar.mayBeUnposted(date)),
  };
}

function ceiling(owed: bigint, { offsets, reversals }: Pending): bigint {
  return owed - sum(offsets.filter(({ status }) => status === 'unposted')) + sum(reversals);
}

/** What it does to the claim system's balance to post all of these. */
function effect({ offsets, reversals }: Pending): bigint {
  return sum(reversals) - sum(offsets);
}

function isAwaited({ status }: Offset): boolean {
  return status === 'unposted' || status === 'unseen';
}

function isInDoubt({ status }: Offset): boolean {
  return status === 'unseen' || status === 'unexplained';
}

function unseen(offset: Offset): Offset {
  return { ...offset, status: 'unseen' };
}

/** The window starts again, so that a check that was taken for the offset has time to bounce. */
function likely(offset: Offset, today: string): Offset {
  return { ...offset, status: 'likely', since: today };
}

export function sum(parts: readonly { readonly amount: bigint }[]): bigint {
  return parts.reduce((total, { amount }) => total + amount, 0n);
}

export function atLeastZero(cents: bigint): bigint {
  return higher(cents, 0n);
}

export function lower(first: bigint, second: bigint): bigint {
  return first < second ? first : second;
}

export function higher(first: bigint, second: bigint): bigint {
  return first > second ? first : second;
}
