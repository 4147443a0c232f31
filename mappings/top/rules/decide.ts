import { formatCents, isValidSsn, type Issue } from '#sdk/format';
import { filtered, rejected, type At, type Outcome } from '#sdk/mapping';
import type { Address, Debt, Debtor } from '../../shared/debts.js';
import type { PersonName } from '../../shared/names.js';
import { TOP_MINIMUM } from '../formats/conventions.js';
import { checkAddress } from '../formats/update-records.js';
import { atLeastZero, leastOwed, lower, mostOwed } from './balances.js';
import { addressFields, nameFields, toTopAddress, toTopName } from './records.js';
import type { Appeal, HeldDebt } from './state.js';

/** What the claim system's own rules say of a debt. */
export type Certification =
  /** A doubt keeps a debt from being added, raised or reactivated. */
  | { readonly is: 'certified'; readonly doubt?: string }
  | { readonly is: 'barred'; readonly reason: string; readonly appeal?: Appeal }
  /** It may never be collected through TOP again. */
  | { readonly is: 'closed'; readonly reason: string }
  /** The extract does not say, so the debt stays as active or inactive as it is. */
  | { readonly is: 'unknown'; readonly reason: string };

/** What the claim system calls its fields, for findings. */
export type DebtFields = Readonly<Record<'id' | 'ssn' | 'balance' | 'delinquentSince', string>>;

export interface Facts {
  readonly debt: Debt;
  readonly certification: Certification;
  readonly at: At;
  readonly fields: DebtFields;
  readonly today: string;
  /** The debt with the record's balance taken in, if it has one. */
  observe(held: HeldDebt): HeldDebt;
}

export interface NewDebt {
  readonly is: 'new';
  readonly held: HeldDebt & Debtor;
  readonly delinquentSince: string;
}

export interface KeptDebt {
  readonly is: 'kept';
  readonly held: HeldDebt;
  /** Why the record is filtered, should it need no change at TOP. */
  readonly otherwise: string;
}

/** The rules for a debt that TOP does not hold. */
export function decideNew({ debt, certification, at, fields, today }: Facts): NewDebt | Outcome {
  const { ssn, debtor, balance, delinquentSince } = debt;
  if (certification.is !== 'certified') return filtered(certification.reason);
  if (!debtor) return noDebtor(fields);
  if (balance === null) return noBalance(fields);
  if (balance < TOP_MINIMUM) return underMinimum;
  if (certification.doubt) return filtered(certification.doubt);
  if (!isValidSsn(ssn))
    return rejected('invalid-ssn', fields.ssn, 'not a valid Social Security number (TOP error 05)');
  if (!delinquentSince) {
    const message = 'no real date is given, so the start of delinquency is unknown (TOP error 08)';
    return rejected('no-delinquency-date', fields.delinquentSince, message);
  }
  if (delinquentSince > today) return filtered('not yet delinquent');

  const name = toTopName(debtor.name, at);
  const address = toTopAddress(debtor.address, at);
  return {
    is: 'new',
    delinquentSince,
    held: { ssn, balance, active: true, name, address, owed: balance, offsets: [] },
  };
}

/**
 * Applies only what protects the debtor: a closure, a withdrawal or a decrease. It needs no more of a record than
 * the field that says so. While a debt is inactive, TOP hears of nothing but its closure.
 */
export function protectDebtor(held: HeldDebt, facts: Facts): HeldDebt {
  const { debt, certification, today } = facts;
  if (debt.ssn !== held.ssn) return inactivated(held, today);
  const next = facts.observe(held);
  if (certification.is === 'closed') return { ...inactivated(next, today), closed: true };
  if (certification.is === 'barred') {
    const withdrawn = inactivated(next, today);
    return withdrawn.appeal === 'won'
      ? withdrawn
      : { ...withdrawn, appeal: certification.appeal ?? withdrawn.appeal };
  }
  return next.active && debt.balance !== null ? lowered(next) : next;
}

/** The rules for a debt that TOP holds. */
export function decideHeld(held: HeldDebt, facts: Facts): KeptDebt | Outcome {
  const { debt, certification, fields, at } = facts;
  const next = protectDebtor(held, facts);
  const kept = (otherwise: string, change?: Partial<HeldDebt>): KeptDebt => ({
    is: 'kept',
    held: { ...next, ...change },
    otherwise,
  });
  if (debt.ssn !== held.ssn) return kept('inactive at TOP because its SSN changed');
  if (certification.is === 'barred' || certification.is === 'closed') return kept(certification.reason);
  if (certification.is === 'unknown' && !held.active) return kept(certification.reason);
  if (held.closed) return kept(withhold('reactivated', 'it was closed for good', at));
  if (debt.balance === null) return noBalance(fields);

  const least = leastOwed(next);
  if (!held.active) {
    // Only a date shows that a row is newer than the appeal. Without one, an open appeal is believed to have ended.
    const appeal = debt.stamp ? undefined : held.appeal;
    const doubt = whyNotNew(facts) ?? (appeal === 'won' ? APPEAL_WON : whyNotCertain(lowered(next), least));
    if (doubt) return kept(withhold('reactivated', doubt, at));
    if (appeal) at.remark({ severity: 'warning', code: 'appeal-flag-removed', message: APPEAL_GONE });
    return kept('unchanged', {
      ...currentDebtor(facts),
      active: true,
      withdrawnOn: undefined,
      appeal: undefined,
      balance: least,
    });
  }
  const debtor = currentDebtor(facts);
  if (least <= atLeastZero(next.balance)) {
    const isLevel = atLeastZero(next.balance) === atLeastZero(debt.balance);
    return kept(isLevel ? 'unchanged' : MAY_BE_UNPOSTED, debtor);
  }
  const doubt = whyNotNew(facts) ?? whyNotCertain(next, least);
  return doubt
    ? kept(withhold('raised', doubt, at), debtor)
    : kept('unchanged', { ...debtor, balance: least });
}

const APPEAL_WON = 'the debtor won an appeal, and no date shows that this row is newer';
const APPEAL_GONE = 'it was under appeal, and is reactivated: check that the appeal has been decided';
const MAY_BE_UNPOSTED = "differs from TOP's balance by what may be an unposted offset or reversal";

export function inactivated(held: HeldDebt, today: string): HeldDebt {
  return held.active
    ? { ...held, active: false, withdrawnOn: today, gapSince: undefined, appeal: undefined }
    : held;
}

/** The same facts for a trial of the rules, which reports nothing. */
export function quietly(facts: Facts): Facts {
  return { ...facts, at: { ...facts.at, remark: () => {} } };
}

function lowered(held: HeldDebt): HeldDebt {
  return { ...held, balance: lower(held.balance, mostOwed(held)) };
}

/** A debt is raised or reactivated only if it could be added today. */
function whyNotNew(facts: Facts): string | undefined {
  const decision = decideNew(quietly(facts));
  if (decision.is === 'filtered') return decision.reason;
  if (decision.is !== 'new') return facts.debt.debtor ? 'it has no valid SSN or delinquency date' : NO_CLIENT;
  const { name, address } = decision.held;
  return findNameError(name) || findAddressError(address)
    ? 'TOP would refuse its name or address'
    : undefined;
}

function whyNotCertain({ balance }: HeldDebt, least: bigint): string | undefined {
  if (balance > least) return 'an offset or a reversal may be unposted';
  return least < TOP_MINIMUM ? `less than $${formatCents(TOP_MINIMUM)} is certain to be owed` : undefined;
}

/** Warns that a change against the debtor is not sent, and gives the reason for which the record is filtered. */
function withhold(change: 'raised' | 'reactivated', why: string, at: At): string {
  const message = `not ${change}: ${why}`;
  if (why !== UNDER_MINIMUM) at.remark({ severity: 'warning', code: `not-${change}`, message });
  return message;
}

/** Leaves out a name or an address that TOP would refuse, so that it cannot keep a payment from reaching TOP. */
function currentDebtor({ debt: { debtor }, at }: Facts): Partial<Debtor> {
  if (!debtor) return {};
  const name = toTopName(debtor.name, at);
  const address = toTopAddress(debtor.address, at);
  const nameError = findNameError(name);
  const addressError = findAddressError(address);
  const keep = (part: string, field: string | undefined, problem: string): undefined => {
    const message = `${problem}, so TOP keeps the ${part} that it has`;
    at.remark({ severity: 'warning', code: `${part}-kept`, field, message });
    return undefined;
  };
  return {
    ...(nameError ? keep('name', nameError.field, nameError.message) : { name }),
    ...(addressError ? keep('address', addressError.field, addressError.message) : { address }),
  };
}

type Fault = Pick<Issue, 'field' | 'message'>;

function findNameError(name: PersonName): Fault | undefined {
  if (name.last === '') return { field: 'LAST-NAME', message: 'is blank' };
  if (!/^[A-Z]?$/.test(name.middleInitial)) return { field: 'MIDDLE-INITIAL', message: 'is not one letter' };
  return findUnwritable(nameFields(name));
}

function findAddressError(address: Address): Fault | undefined {
  const fields = addressFields(address);
  return checkAddress({ ACTION: 'A', ...fields })[0] ?? findUnwritable(fields);
}

function findUnwritable(fields: Readonly<Record<string, string>>): Fault | undefined {
  const [field] = Object.entries(fields).find(([, text]) => /[^ -~]/.test(text)) ?? [];
  return field === undefined ? undefined : { field, message: 'has a character with no plain form' };
}

const UNDER_MINIMUM = `under $${formatCents(TOP_MINIMUM)}`;
const NO_CLIENT = 'the debt has no current client record, or has several that differ';

export const underMinimum = filtered(UNDER_MINIMUM);

export function noDebtor(fields: DebtFields): Outcome {
  return rejected('no-client', fields.ssn, NO_CLIENT);
}

export function noBalance(fields: DebtFields): Outcome {
  return rejected('no-balance', fields.balance, 'is blank, which is not the same as zero');
}
