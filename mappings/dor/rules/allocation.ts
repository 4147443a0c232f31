/** Which debts an intercept pays, and when that is too doubtful to post it or to refund it. */
import { z } from 'zod';
import { setting } from '#sdk/mapping';
import { canonicalId } from '../../shared/identity.js';
import { toAlpha } from '../../shared/names.js';
import { NAME_WIDTHS, type Intercept } from '../formats/intercepts.js';
import { CONFLICTING, type Balances, type Doubt, type ListedDebt } from './balances.js';
import type { Share } from './state.js';
import { greater, lesser, sum, type Owed } from './unposted.js';

export interface Allocation {
  readonly shares: readonly Share[];
  /** What no debt takes. */
  readonly excess: bigint;
  /** How much of the shares the debtor had covered already, by a credit on another claim. */
  readonly covered: bigint;
}

export const BLANK_BALANCE: Doubt = {
  code: 'no-balance',
  reason: 'a debt that this would pay has a blank balance',
};
const OTHER_PERSON: Doubt = { code: 'other-person', reason: 'the name does not show whose debts it pays' };
const NOT_LISTED: Doubt = { code: 'debt-not-listed', reason: 'a debt that it may pay is not in the extract' };
const MAY_EXCEED: Doubt = {
  code: 'possible-over-collection',
  reason: 'it may be more than is owed, which shows once earlier money is posted',
};

/** Divides an intercept among its debtor's debts in some programs, without taking it. */
export function allocate(
  intercept: Intercept,
  cents: bigint,
  programs: readonly string[],
  balances: Balances,
  fullExtract: boolean,
): Allocation | Doubt {
  const own = selectOwnDebts(intercept, balances.findDebts(intercept.SSN));
  if (!own) return OTHER_PERSON;
  const inProgram = own.filter(({ program }) => program === '' || programs.includes(program));
  const doubt = findDoubt(inProgram);
  if (doubt) return doubt;

  const payable = inPaymentOrder(inProgram.filter(({ isExempt }) => !isExempt));
  const shares = spread(cents, payable, 'least');
  const atMost = spread(cents, payable, 'most');
  if (!shares || !atMost) return BLANK_BALANCE;
  if (sum(shares) !== sum(atMost)) return MAY_EXCEED;

  // A debt that is absent from an extract is not thereby paid.
  const excess = cents - sum(shares);
  const mayLackDebt = inProgram.length === 0 || balances.lacksDebt(intercept.SSN, programs);
  if (excess > 0n && mayLackDebt && !fullExtract) return NOT_LISTED;

  return { shares, excess, covered: findCovered(sum(shares), inPaymentOrder(own)) };
}

/** A credit that only unposted intercepts would make is left out, since it is a refund of its own. */
function findCovered(paid: bigint, debts: readonly ListedDebt[]): bigint {
  const amounts = debts.map(({ owed, balance }) => {
    if (!owed || balance === null) return paid;
    return owed.most < 0n ? lesser(balance, 0n) : owed.most;
  });
  const net = amounts.reduce((total, amount) => total + amount, 0n);
  return greater(paid - greater(net, 0n), 0n);
}

/**
 * An intercept pays only the person whom it was taken from. Of several people with one SSN, that is the one with
 * both its names. For an only person one name will do, since people marry and go by other names.
 */
function selectOwnDebts(
  intercept: Intercept,
  debts: readonly ListedDebt[],
): readonly ListedDebt[] | undefined {
  const names = (['LAST-NAME', 'FIRST-NAME'] as const).map((field) => {
    const name = toAlpha(intercept[field]);
    return intercept[field].length < NAME_WIDTHS[field] ? ` ${name} ` : ` ${name}`;
  });
  const countMatches = ({ fullName = '' }: ListedDebt): number =>
    names.filter((name) => name.trim() !== '' && ` ${fullName} `.includes(name)).length;

  if (new Set(debts.map(({ person }) => person)).size <= 1) {
    const canCompare = names.some((name) => name.trim() !== '') && debts.some(({ fullName }) => fullName);
    return !canCompare || debts.some((debt) => countMatches(debt) > 0) ? debts : undefined;
  }
  const named = new Set(
    debts.filter((debt) => countMatches(debt) === names.length).map(({ person }) => person),
  );
  return named.size === 1 ? debts.filter(({ person }) => named.has(person)) : undefined;
}

function findDoubt(debts: readonly ListedDebt[]): Doubt | undefined {
  const exempt = new Set(debts.filter(({ isExempt }) => isExempt).map(({ id }) => canonicalId(id)));
  if (debts.some(({ id, isExempt }) => !isExempt && exempt.has(canonicalId(id)))) return CONFLICTING;
  return debts.find(({ doubt }) => doubt)?.doubt;
}

/** Each debt comes once. One without a date comes last in its rank. */
function inPaymentOrder(debts: readonly ListedDebt[]): ListedDebt[] {
  const place = ({ rank = 0, began = '9999-99-99', id }: ListedDebt): string =>
    [String(rank).padStart(3, '0'), began, id].join('|');
  const sorted = debts.toSorted((one, other) => (place(one) < place(other) ? -1 : 1));
  return [...new Map(sorted.map((debt) => [canonicalId(debt.id), debt])).values()];
}

/** Gives `undefined` if the money reaches a debt whose balance is blank. */
function spread(cents: bigint, debts: readonly ListedDebt[], estimate: keyof Owed): Share[] | undefined {
  const shares: Share[] = [];
  let left = cents;
  for (const { id, owed } of debts) {
    if (left === 0n) break;
    if (!owed) return undefined;
    const amount = lesser(owed[estimate], left);
    if (amount <= 0n) continue;
    shares.push({ debtId: id, amount });
    left -= amount;
  }
  return shares;
}

/** Pairs such as `FS:202`: one of DOR's program codes, and a program of the claim system that it pays. */
export function programsSetting(defaults: readonly string[]) {
  const pair = z.string().regex(/^[^:\s]+:[^:\s]+$/, 'expected pairs such as FS:202');
  return setting
    .list()
    .pipe(z.array(pair))
    .default([...defaults]);
}

export function programsPaidBy(code: string, pairs: readonly string[]): string[] | undefined {
  const programs = pairs.flatMap((pair) =>
    pair.toUpperCase().startsWith(`${code}:`) ? [pair.slice(code.length + 1).toUpperCase()] : [],
  );
  return programs.length > 0 ? programs : undefined;
}
