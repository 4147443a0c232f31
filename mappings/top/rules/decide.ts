import { formatCents, isValidSsn } from '#sdk/format';
import { filtered, rejected, type At, type Outcome } from '#sdk/mapping';
import type { Debt, Debtor } from '../../shared/debts.js';
import { TOP_MINIMUM } from '../formats/conventions.js';
import { checkAddress } from '../formats/update-records.js';
import { addressFields, toTopAddress, toTopName } from './records.js';
import { reconcile, type HeldDebt } from './state.js';

/** What the claim system's own rules say of a debt. */
export type Certification =
  /** A doubt keeps a debt from being added, and changes nothing for a debt that TOP holds. */
  | { readonly is: 'certified'; readonly doubt?: string }
  | { readonly is: 'barred'; readonly reason: string }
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
  mayBeUnposted(date: string): boolean;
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
  return { is: 'new', delinquentSince, held: { ssn, balance, active: true, name, address, owed: balance } };
}

/** The rules for a debt that TOP holds. While it is inactive, nothing else about it changes. */
export function decideHeld(held: HeldDebt, facts: Facts): KeptDebt | Outcome {
  const { debt, certification, fields } = facts;
  const inactive = (otherwise: string): KeptDebt => ({ is: 'kept', held: inactivated(held), otherwise });
  if (debt.ssn !== held.ssn) return inactive('inactive at TOP because its SSN changed');
  if (certification.is === 'barred') return inactive(certification.reason);
  if (certification.is === 'unknown' && !held.active) return inactive(certification.reason);
  if (certification.is === 'certified' && !debt.debtor) return noDebtor(fields);
  if (debt.balance === null) return noBalance(fields);

  const reconciled = reconcile(held, debt.balance, facts.mayBeUnposted);
  const isLevel = reconciled.balance === reconciled.owed;
  return {
    is: 'kept',
    held: { ...reconciled, active: true, ...(debt.debtor && currentDebtor(debt.debtor, facts.at)) },
    otherwise: isLevel
      ? 'unchanged'
      : "differs from TOP's balance by what may be an unposted offset or reversal",
  };
}

export function inactivated(held: HeldDebt): HeldDebt {
  return { ...held, active: false, gapSince: undefined };
}

/** Leaves out a name or an address that TOP would refuse, so that it cannot keep a payment from reaching TOP. */
function currentDebtor(debtor: Debtor, at: At): Partial<Debtor> {
  const name = toTopName(debtor.name, at);
  const address = toTopAddress(debtor.address, at);
  const [addressError] = checkAddress({ ACTION: 'A', ...addressFields(address) });
  const keep = (part: string, field: string | undefined, problem: string): undefined => {
    const message = `${problem}, so TOP keeps the ${part} that it has`;
    at.remark({ severity: 'warning', code: `${part}-kept`, field, message });
    return undefined;
  };
  return {
    ...(name.last === '' ? keep('name', 'LAST-NAME', 'is blank') : { name }),
    ...(addressError ? keep('address', addressError.field, addressError.message) : { address }),
  };
}

export const underMinimum = filtered(`under $${formatCents(TOP_MINIMUM)}`);

export function noDebtor(fields: DebtFields): Outcome {
  const message = 'the debt has no client record, or has several that differ';
  return rejected('no-client', fields.ssn, message);
}

export function noBalance(fields: DebtFields): Outcome {
  return rejected('no-balance', fields.balance, 'is blank, which is not the same as zero');
}
