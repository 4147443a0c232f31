/** What the intercepted debtors owe, from this run's extract and from what earlier runs saw and sent. */
import { daysBetween, NumberSet } from '#sdk/format';
import type { Collection, RunContext } from '#sdk/mapping';
import type { Debt } from '../../shared/debts.js';
import { canonicalId } from '../../shared/identity.js';
import { dropFutureStamps, isOlder, NewestStamps, readStampDay } from '../../shared/stamps.js';
import type { Share } from './state.js';
import {
  addMovement,
  adoptRemainders,
  greater,
  lesser,
  reconcile,
  unpostedMoney,
  type Movement,
  type Owed,
  type Unposted,
} from './unposted.js';

/** Something about a debt that keeps its debtor's intercepts from being posted or refunded. */
export interface Doubt {
  readonly code: string;
  readonly reason: string;
}

/** One debtor's part in a debt. */
export interface Payable extends Debt {
  /** A lower rank is paid first, and within a rank the oldest. */
  readonly rank?: number;
  /** DOR may not collect it, so what was taken for it is due back. */
  readonly isExempt?: boolean;
  readonly doubt?: Doubt;
  /** Tells apart the people who have one SSN. */
  readonly person?: string;
  /** In capitals and blanks, where the claim system gives it. */
  readonly fullName?: string;
}

/** `owed` is absent where the balance is blank. */
export type ListedDebt = Payable & { readonly owed?: Owed };

export interface Extract {
  readonly debts: Iterable<Payable>;
  /** Who is liable for which debt, where the claim system says so apart from the debts. */
  readonly relations?: Iterable<Relation>;
}

export interface Relation {
  readonly ssn: string;
  readonly debtId: string;
  readonly isLiable: boolean;
  readonly stamp?: string;
}

/** A debt whose payments from here exceed it. */
export interface Overpayment {
  readonly debtId: string;
  readonly ssn: string;
  readonly amount: bigint;
}

const STALE: Doubt = {
  code: 'stale-extract',
  reason: 'a debt is older in this extract than in an earlier one',
};
export const CONFLICTING: Doubt = { code: 'repeated-debt', reason: 'the records of a debt disagree' };

/** The newest record of one debt in this extract. */
interface Listing extends Pick<Debt, 'id' | 'ssn' | 'balance' | 'stamp'> {
  readonly doubt?: Doubt;
  readonly owed?: Owed;
}

/** Cash can look like the posting of an intercept, so a debt is watched for a credit this much longer. */
const CREDIT_WATCH_DAYS = 60;

export class Balances {
  private readonly listings: Collection<Listing>;
  private readonly bySsn: Collection<readonly Payable[]>;
  /** By SSN and debt, the program of each debt that had a balance when last listed, or a reversal since. This is stored. */
  private readonly owing: Collection<string>;
  private readonly unposted: Collection<Unposted>;
  private readonly stamps: NewestStamps;
  private readonly relationStamps: NewestStamps;
  /** The newest relations of the intercepted debtors, by SSN and debt, and the SSNs of those by debt. */
  private readonly relations: Collection<Relation>;
  private readonly relatedSsns = new Map<string, Set<string>>();
  /** Those that this extract is the first to show. */
  readonly overpayments: Overpayment[] = [];

  /** Few debtors are intercepted in any one week, so only their debts are kept, and those that are `watched`. */
  constructor(
    private readonly run: RunContext,
    private readonly postingDays: number,
    extract: Extract,
    wanted: { readonly ssns: Iterable<string>; readonly watched: Iterable<string> },
  ) {
    adoptRemainders(run, postingDays);
    this.listings = run.spill();
    this.bySsn = run.spill();
    this.relations = run.spill();
    this.owing = run.state.collection('owing');
    this.unposted = unpostedMoney(run.state);
    this.stamps = new NewestStamps(run.state, 'stamps');
    this.relationStamps = new NewestStamps(run.state, 'relation-stamps');

    const ssns = new NumberSet();
    const watched = new Set(Array.from(wanted.watched, canonicalId));
    for (const [debt, { movements, paid }] of this.unposted.entries()) {
      if (movements.length > 0 || (paid && daysBetween(paid.on, run.now) <= postingDays + CREDIT_WATCH_DAYS))
        watched.add(debt);
      else this.unposted.delete(debt);
    }
    for (const ssn of wanted.ssns) {
      ssns.add(Number(ssn));
      for (const [key] of this.owing.entries(`${ssn}|`)) watched.add(key.slice(ssn.length + 1));
    }
    const isIntercepted = (ssn: string): boolean => /^\d{9}$/.test(ssn) && ssns.has(Number(ssn));

    const dropFuture = dropFutureStamps(run.now);
    for (const given of extract.relations ?? []) {
      const relation = { ...given, stamp: dropFuture(given.stamp) };
      if (isIntercepted(relation.ssn)) this.relate(relation);
      if (isIntercepted(relation.ssn) || !relation.isLiable)
        this.relationStamps.see(debtorKey(relation.ssn, relation.debtId), relation.stamp);
    }
    for (const given of extract.debts) {
      const debt = { ...given, stamp: dropFuture(given.stamp) };
      this.remember(debt);
      const debtors = new Set(this.relatedSsns.get(canonicalId(debt.id)));
      if (isIntercepted(debt.ssn)) debtors.add(debt.ssn);
      for (const ssn of debtors) this.addPart(ssn, debt);
      if (debtors.size > 0 || watched.has(canonicalId(debt.id))) this.list(debt);
    }
    for (const [debt, listing] of this.listings.entries())
      this.listings.set(debt, this.settle(debt, listing));
  }

  /** The newest records of the debts under one SSN. */
  findDebts(ssn: string): ListedDebt[] {
    return (this.bySsn.get(ssn) ?? []).flatMap((debt) => {
      const listing = this.listings.get(canonicalId(debt.id));
      if (isOlder(debt.stamp, listing?.stamp)) return [];
      return [{ ...debt, owed: listing?.owed, doubt: debt.doubt ?? listing?.doubt }];
    });
  }

  /** Whether the extract lacks a debt that this debtor is known to have, and that may be in one of these programs. */
  lacksDebt(ssn: string, programs: readonly string[]): boolean {
    const isAbsent = (key: string): boolean => !this.listings.get(key.slice(ssn.length + 1));
    for (const [key, program] of this.owing.entries(`${ssn}|`))
      if ((program === '' || programs.includes(program)) && isAbsent(key)) return true;
    return Array.from(this.relations.entries(`${ssn}|`)).some(
      ([key, { isLiable }]) => isLiable && isAbsent(key),
    );
  }

  /** Whether the extract shows that a debt has no credit, with everything posted. */
  isClear(debt: string): boolean {
    const owed = this.listings.get(debt)?.owed;
    return owed !== undefined && owed.least >= 0n;
  }

  pay(shares: readonly Share[]): void {
    for (const { debtId, amount } of shares) {
      this.record(debtId, -amount);
      this.adjust(debtId, -amount);
    }
  }

  /** Counts a reversal before any record is handled, so that it frees its debts wherever it stands in the file. */
  expectReversal(ssn: string, shares: readonly Share[]): void {
    for (const { debtId, amount } of shares) {
      this.adjust(debtId, amount);
      const key = debtorKey(ssn, debtId);
      this.owing.set(key, this.owing.get(key) ?? '');
    }
  }

  reverse(shares: readonly Share[]): void {
    for (const { debtId, amount } of shares) this.record(debtId, amount);
  }

  private relate(relation: Relation): void {
    const key = debtorKey(relation.ssn, relation.debtId);
    const known = this.relations.get(key);
    const prevails =
      !known ||
      isOlder(known.stamp, relation.stamp) ||
      (!relation.isLiable && !isOlder(relation.stamp, known.stamp));
    if (prevails) this.relations.set(key, relation);
    const debt = canonicalId(relation.debtId);
    this.relatedSsns.set(debt, (this.relatedSsns.get(debt) ?? new Set<string>()).add(relation.ssn));
  }

  private addPart(ssn: string, debt: Payable): void {
    const key = debtorKey(ssn, debt.id);
    const relation = this.relations.get(key);
    const isExempt = debt.isExempt || relation?.isLiable === false;
    const doubt = this.relationStamps.isStale(key, relation?.stamp) ? STALE : debt.doubt;
    this.bySsn.set(ssn, [...(this.bySsn.get(ssn) ?? []), { ...debt, ssn, isExempt, doubt }]);
  }

  private remember({ id, ssn, program, balance, stamp }: Payable): void {
    const debt = canonicalId(id);
    if (this.stamps.isStale(debt, stamp)) return;
    this.stamps.see(debt, stamp);
    const key = debtorKey(ssn, id);
    const next = balance === null || balance > 0n ? program : undefined;
    if (next === this.owing.get(key)) return;
    if (next !== undefined) this.owing.set(key, next);
    else if (!this.unposted.get(debt)?.movements.some(({ amount }) => amount > 0n)) this.owing.delete(key);
  }

  private list({ id, ssn, balance, stamp }: Payable): void {
    const debt = canonicalId(id);
    const known = this.listings.get(debt);
    if (!known || isOlder(known.stamp, stamp)) this.listings.set(debt, { id, ssn, balance, stamp });
    else if (!isOlder(stamp, known.stamp) && balance !== known.balance)
      this.listings.set(debt, { ...known, doubt: CONFLICTING });
  }

  /** Adds what is owed to a listing, and forgets the movements that the claim system has posted. */
  private settle(debt: string, listing: Listing): Listing {
    const { balance, stamp } = listing;
    if (this.stamps.isStale(debt, stamp)) return { ...listing, doubt: STALE };
    if (balance === null || listing.doubt) return listing;
    const before = this.unposted.get(debt);
    if (!before) return { ...listing, owed: { least: balance, most: balance } };

    // An unchanged record says nothing of the days since it was written.
    const knownUntil = stamp && balance === before.seen ? readStampDay(stamp) : this.run.now;
    const mayBeUnposted = ({ on }: Movement): boolean => daysBetween(on, knownUntil) <= this.postingDays;
    const { owed, after } = reconcile(before, balance, mayBeUnposted);

    const credit = greater(lesser(-owed.most, before.paid?.amount ?? 0n), 0n);
    if (credit > (before.credit ?? 0n))
      this.overpayments.push({ debtId: listing.id, ssn: listing.ssn, amount: credit });
    this.unposted.set(debt, { ...after, credit });
    return { ...listing, owed };
  }

  private record(debtId: string, amount: bigint): void {
    const debt = canonicalId(debtId);
    const listing = this.listings.get(debt);
    const seen = listing?.owed && listing.balance !== null ? listing.balance : undefined;
    const before = this.unposted.get(debt) ?? { seen, movements: [] };
    this.unposted.set(debt, addMovement(before, { amount, on: this.run.now }));
  }

  private adjust(debtId: string, amount: bigint): void {
    const listing = this.listings.get(canonicalId(debtId));
    if (!listing?.owed) return;
    const owed = { least: listing.owed.least + amount, most: listing.owed.most + amount };
    this.listings.set(canonicalId(debtId), { ...listing, owed });
  }
}

function debtorKey(ssn: string, debtId: string): string {
  return `${ssn}|${canonicalId(debtId)}`;
}
