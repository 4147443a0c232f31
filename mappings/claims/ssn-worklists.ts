import { column } from '#sdk/format';
import { filtered, type At, type Outcome } from '#sdk/mapping';
import { debtIdOf, type DebtRow } from './debt-table.js';
import type { RunContext } from './model.js';

/** After EPICS's reports FRD240 and FRD214. */
const WORKLISTS = {
  'zero-ssn': 'has no SSN',
  'duplicate-ssn': 'shares its SSN with another person',
} as const;

const COLUMNS = {
  County: column.text(),
  Name: column.text(),
  SSN: column.identifier(9),
  'Individual ID': column.text(),
  Claim: column.text(),
  Program: column.text(),
  'Claim type': column.text(),
  Status: column.text(),
  Established: column.date(),
  Balance: column.money(),
  'TOP flag': column.text(),
  'DOR flag': column.text(),
};

/** Gives the function that filters a row whose SSN cannot be relied on, and lists it for staff to correct. */
export function ssnWorklist(
  run: RunContext,
  name: keyof typeof WORKLISTS,
): (row: DebtRow, at: At) => Outcome {
  const add = run.worklist(name, COLUMNS);
  return (row, at) => {
    add({
      County: row.county,
      Name: row.lastName ? `${row.lastName}, ${row.firstName} ${row.middleInitial}`.trim() : row.name,
      SSN: row.ssn,
      'Individual ID': row.personId,
      Claim: debtIdOf(row),
      Program: row.program,
      'Claim type': row.claimType,
      Status: row.status,
      Established: row.established,
      Balance: row.balance,
      'TOP flag': row.topFlag,
      'DOR flag': row.dorFlag,
    });
    const message = `${WORKLISTS[name]}, so it is not referred and is on the worklist`;
    at.remark({ severity: 'warning', code: name, field: 'ssn', message });
    return filtered(WORKLISTS[name]);
  };
}
