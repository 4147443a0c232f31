import { column, type RowOf } from '#sdk/format';
import type { At } from '#sdk/mapping';
import type { Debt, Debtor } from '../../shared/debts.js';
import { readName, type NameOrder } from '../../shared/names.js';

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
};

export type DebtRow = RowOf<typeof debtColumns>;

/** A mapping's input of debts, with the columns as its profile has them. */
export const debtsInput = (columns: typeof debtColumns) => ({ debts: { columns, amount: 'balance' } });

export function readDebtId(row: DebtRow): string {
  return row.debtId + row.lineItem;
}

export function hasNoSsn(row: DebtRow): boolean {
  return /^0*$/.test(row.ssn);
}

export function readDebt(row: DebtRow): Debt {
  return {
    id: readDebtId(row),
    ssn: row.ssn,
    program: row.program.toUpperCase(),
    balance: row.balance,
    began: row.established ?? undefined,
    delinquentSince: row.delinquentSince ?? undefined,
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
