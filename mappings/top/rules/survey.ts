/** What must be known of a whole extract before any of its records is decided. */
import { addDays, readDate } from '#sdk/format';
import type { Collection, Input, RunContext } from '#sdk/mapping';
import type { Debt } from '../../shared/debts.js';
import { canonicalId } from '../../shared/identity.js';
import { isOlder, newest } from '../../shared/stamps.js';
import type { UpdateContext } from './update-context.js';

export const HAS_CREDIT = 'the debtor has a credit on another debt';
export const REPEATED = 'another record has the same debt number, or one that differs only in zeros or case';

/** The records that an extract has for one debt. */
export interface Listed {
  readonly count: number;
  readonly stamp?: string;
  /** The highest balance among the newest of them. */
  readonly balance: bigint | null;
}

export interface Survey {
  /** The newest stamp of any record. */
  readonly stamp?: string;
  readonly day?: string;
  readonly isEmpty: boolean;
  find(id: string): Listed | undefined;
  hasCredit(ssn: string): boolean;
}

/** Takes unreadable records too, because their debts must not count as absent. */
export function surveyExtract(
  run: RunContext,
  context: Pick<UpdateContext, 'today' | 'findNumber'>,
  debts: Iterable<Debt>,
): Survey {
  const listed: Collection<Listed> = run.spill();
  const credits = run.spill<true>();
  // TOP may hold two debts whose numbers differ only in zeros, so those that it holds go by their exact numbers.
  const heldKey = (id: string): string | undefined => {
    const number = context.findNumber(id);
    return number && `held ${number}`;
  };
  const newKey = (id: string): string => `new ${canonicalId(id)}`;
  let stamp: string | undefined;
  let isEmpty = true;
  for (const debt of debts) {
    const key = heldKey(debt.id) ?? newKey(debt.id);
    const own = readStamp(debt.stamp, context.today);
    listed.set(key, merge(listed.get(key), own, debt.balance));
    if (debt.balance !== null && debt.balance < 0n) credits.set(debt.ssn, true);
    stamp = newest(stamp, own);
    isEmpty = false;
  }
  return {
    stamp,
    day: stamp && readDate(stamp.slice(0, 8), 'yyyyMMdd'),
    isEmpty,
    find: (id) => listed.get(heldKey(id) ?? '') ?? listed.get(newKey(id)),
    hasCredit: (ssn) => !!credits.get(ssn),
  };
}

/** Gives the test of whether any record of a row's debtor fails its own checks. */
export function findUnreadable<Row>(
  run: RunContext,
  input: Input<Row>,
  listPersons: (row: Row) => readonly string[],
): (row: Row) => boolean {
  // Nearly every extract is sound, and counting its records is far cheaper than counting them by person.
  if (count(input.scan({ unchecked: true })) === count(input.scan())) return () => false;
  const unreadable = run.spill<number>();
  function tally(rows: Iterable<Row>, step: number): void {
    for (const row of rows)
      for (const person of listPersons(row)) unreadable.set(person, (unreadable.get(person) ?? 0) + step);
  }
  tally(input.scan({ unchecked: true }), 1);
  tally(input.scan(), -1);
  return (row) => listPersons(row).some((person) => !!unreadable.get(person));
}

function count(rows: Iterable<unknown>): number {
  const iterator = rows[Symbol.iterator]();
  let total = 0;
  while (!iterator.next().done) total++;
  return total;
}

function merge(before: Listed | undefined, stamp: string | undefined, balance: bigint | null): Listed {
  const count = (before?.count ?? 0) + 1;
  if (!before || isOlder(before.stamp, stamp)) return { count, stamp, balance };
  const isHigher = balance !== null && (before.balance === null || balance > before.balance);
  return { ...before, count, ...(isHigher && !isOlder(stamp, before.stamp) && { balance }) };
}

/** A stamp as digits. One from the future is dropped: were it kept, every true record would be older. */
export function readStamp(stamp: string | undefined, today: string): string | undefined {
  const digits = stamp?.replaceAll('-', '');
  if (!digits) return undefined;
  const day = digits.slice(0, 8);
  const isFuture = day > today.replaceAll('-', '') && day > addDays(today, 1).replaceAll('-', '');
  return isFuture ? undefined : digits;
}
