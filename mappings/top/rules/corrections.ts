import { column, formatCents, isValidSsn, UsageError, type RowOf } from '#sdk/format';
import type { Collection, Store } from '#sdk/mapping';
import { type HeldDebt, heldDebts } from './state.js';

/** What staff do to the record of TOP's debts, when TOP came to hold something other than through Crossdock. */

type State = Pick<Store, 'collection'>;

/** This is stored. It holds no personal data, unless `why` was given some. */
export interface Correction {
  readonly at: string;
  readonly who: string;
  readonly why: string;
  readonly what: string;
  /** Absent for a load. */
  readonly debt?: string;
}

export type Author = Pick<Correction, 'at' | 'who' | 'why'>;

export const STATUSES = ['active', 'inactive'] as const;

export function statusOf({ active }: Pick<HeldDebt, 'active'>): (typeof STATUSES)[number] {
  return active ? 'active' : 'inactive';
}

export const balanceColumns = {
  debt: column.text({ required: true, headings: ['Debt Number', 'Debt ID', 'Obligation ID'] }),
  ssn: column.identifier(9, { required: true, headings: ['TIN', 'Social Security Number'] }),
  balance: column.money({ required: true, headings: ['Current Balance', 'Balance at TOP'] }),
  status: column.text({ optional: true }),
};

/** Enters a debt that TOP holds already, or says what is wrong with its row. */
export function loadDebt(
  state: State,
  { debt, ssn, balance, status }: RowOf<typeof balanceColumns>,
): { readonly column: string; readonly message: string } | undefined {
  const debts = heldDebts(state);
  const isInactive = /^(inactive|I)$/i.test(status);
  if (!/^[!-~][ -~]{0,17}$/.test(debt))
    return { column: 'debt', message: 'expected at most 18 plain characters' };
  if (debts.get(debt))
    return { column: 'debt', message: 'the state, or an earlier row, has this debt already' };
  if (!isValidSsn(ssn)) return { column: 'ssn', message: 'not a valid Social Security number' };
  if (balance === null) return { column: 'balance', message: 'is required' };
  if (!isInactive && !/^(active|A|)$/i.test(status))
    return { column: 'status', message: 'expected active or inactive' };
  debts.set(debt, { ssn, balance, active: !isInactive });
  return undefined;
}

export type Change = Partial<Pick<HeldDebt, 'balance' | 'ssn' | 'active' | 'site'>> | 'forget';

export function heldDebt(state: State, id: string): HeldDebt {
  const held = heldDebts(state).get(id);
  if (held) return held;
  throw new UsageError(
    `the state has no debt ${id}; crossdock state load enters debts that TOP holds already`,
  );
}

export function describeChange(change: Change): string {
  if (change === 'forget') return 'forgotten';
  const { balance, active, site, ssn } = change;
  const said = [
    balance !== undefined && `balance set to ${formatCents(balance)}`,
    active !== undefined && `made ${statusOf({ active })}`,
    site && `moved to ${site}`,
    ssn && 'SSN replaced',
  ];
  return said.filter(Boolean).join(', ');
}

export function correctDebt(state: State, debt: string, change: Change, author: Author): Correction {
  const before = heldDebt(state, debt);
  if (change === 'forget') heldDebts(state).delete(debt);
  // Without its stamp, so that a correction also frees a debt from an extract that was dated in the future.
  else heldDebts(state).set(debt, { ...before, ...change, stamp: undefined });
  const what = `${describeChange(change)}; it was ${statusOf(before)} at ${formatCents(before.balance)}`;
  return recordCorrection(state, { ...author, debt, what });
}

function corrections(state: State): Collection<Correction> {
  return state.collection('corrections');
}

export function listCorrections(state: State): Correction[] {
  return Array.from(corrections(state).entries(), ([, correction]) => correction);
}

export function recordCorrection(state: State, correction: Correction): Correction {
  corrections(state).set(String(listCorrections(state).length).padStart(9, '0'), correction);
  return correction;
}
