import { column, type RowOf } from '#sdk/format';
import type { At } from '#sdk/mapping';
import type { Debt, Debtor } from '../../shared/debts.js';
import { canonicalId, joinIds } from '../../shared/identity.js';
import { readName, type NameOrder } from '../../shared/names.js';
import { asOfColumn, readAsOf } from '../../shared/stamps.js';

const optional = true;

/** One row for each debtor on each claim. A profile adds its own headings, and demands the columns it tests. */
export const debtColumns = {
  debtId: column.text({ required: true, headings: ['Debt Number', 'Claim Number'] }),
  lineItem: column.text({ optional, description: 'Joined to debtId, where that alone is not unique.' }),
  ssn: column.identifier(9, { headings: ['Social Security Number'] }),
  personId: column.text({ optional, description: "The claim system's own id for the debtor." }),
  name: column.text({ optional, description: 'As LAST, FIRST M, in place of the next three.' }),
  lastName: column.text({ optional }),
  firstName: column.text({ optional }),
  middleInitial: column.text({ optional, headings: ['MI'] }),
  street: column.text({ optional, headings: ['Address', 'Address 1'] }),
  street2: column.text({ optional, headings: ['Address 2'] }),
  city: column.text({ optional }),
  state: column.text({ optional }),
  zip: column.text({ optional, headings: ['ZIP Code'] }),
  county: column.text({ optional }),
  program: column.text({ optional }),
  claimType: column.text({ optional }),
  status: column.text({ optional }),
  balance: column.money({ required: true }),
  established: column.date({ optional, headings: ['Date Established'] }),
  delinquentSince: column.date({ optional, headings: ['Delinquency Date'] }),
  topFlag: column.text({ optional }),
  topAppeal: column.text({ optional }),
  dorFlag: column.text({ optional }),
  agreementCurrent: column.text({ optional, description: 'Y while a signed repayment agreement is kept.' }),
  lastRecoupment: column.date({ optional }),
  paidLast60Days: column.money({ optional, description: 'Cash that this debtor paid on this claim.' }),
  dunningNotices: column.number(0, { optional }),
  stopReason: column.text({ optional, description: 'Anything here stops the referral.' }),
  ...asOfColumn,
};

export type DebtRow = RowOf<typeof debtColumns>;

/** The id that the partners know. Two claims can have the same one, so tell claims apart by `readClaimKey`. */
export function readDebtId(row: DebtRow): string {
  return row.debtId + row.lineItem;
}

/** The same for every spelling of a claim's id, and never the same for two claims. */
export function readClaimKey(row: DebtRow): string {
  return joinIds(canonicalId(row.debtId), canonicalId(row.lineItem));
}

export function hasNoSsn(row: Pick<DebtRow, 'ssn'>): boolean {
  return /^0*$/.test(row.ssn);
}

/** The keys under which a row's debtor is known. The claim system's id finds a row whose SSN is missing or unreadable. */
export function readDebtorKeys({ ssn = '', personId = '' }: Partial<DebtRow>): string[] {
  const keys = hasNoSsn({ ssn }) ? [] : [ssn];
  return /^0*$/.test(personId) ? keys : [...keys, `id ${canonicalId(personId)}`];
}

export function readDebt(row: DebtRow, settings: { readonly asOf?: string } = {}): Debt {
  return {
    id: readDebtId(row),
    ssn: row.ssn,
    program: row.program.toUpperCase(),
    balance: row.balance,
    began: row.established ?? undefined,
    delinquentSince: row.delinquentSince ?? undefined,
    stamp: readAsOf(row, settings),
  };
}

export function readDebtor(row: DebtRow, order: NameOrder, at: At): Debtor {
  const { lastName: last, firstName: first, middleInitial, street, street2, city, state, zip } = row;
  return {
    name:
      last === '' && row.name !== '' ? readName(row.name, order, 'name', at) : { last, first, middleInitial },
    address: { street, street2, city, state, zip },
  };
}
