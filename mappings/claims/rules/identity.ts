/** Finds the claims and debtors that a table does not identify beyond doubt. Invalid rows are looked at too. */
import { column } from '#sdk/format';
import { filtered, rejected, type At, type Input, type Outcome, type RunContext } from '#sdk/mapping';
import { canonicalId } from '../../shared/identity.js';
import { toAlpha } from '../../shared/names.js';
import { readClaimKey, readDebtId, type DebtRow } from '../formats/debt-table.js';

/** Gives the test of whether the rows that have some key differ in their value. */
function findConflicts(
  run: RunContext,
  debts: Input<DebtRow>,
  read: (row: DebtRow) => readonly [key: string, value: string],
): (key: string) => boolean {
  const values = run.spill<string | false>();
  for (const row of debts.scan({ unchecked: true })) {
    const [key, value] = read(row);
    const known = values.get(key);
    if (known !== value) values.set(key, known === undefined && value);
  }
  return (key) => values.get(key) === false;
}

/** Gives the test of whether two claims have this row's joined id, as line 11 of claim 12 and line 1 of claim 121 do. */
export function findIdCollisions(run: RunContext, debts: Input<DebtRow>): (row: DebtRow) => boolean {
  const joined = (row: DebtRow): string => canonicalId(readDebtId(row));
  const collides = findConflicts(run, debts, (row) => [joined(row), readClaimKey(row)]);
  return (row) => collides(joined(row));
}

export const idCollision = rejected(
  'id-collision',
  'lineItem',
  'joined to debtId, it gives the id of another claim: fill line items with zeros to one width',
);

/** Gives the test of whether an SSN is that of several people, by the claim system's id or else by name. */
export function findSharedSsns(run: RunContext, debts: Input<DebtRow>): (ssn: string) => boolean {
  return findConflicts(run, debts, (row) => [row.ssn, readPerson(row)]);
}

export function readPerson(row: DebtRow): string {
  return canonicalId(row.personId) || readFullName(row);
}

export function readFullName(row: DebtRow): string {
  return toAlpha(row.lastName ? `${row.lastName} ${row.firstName}` : row.name);
}

/** Gives the test of whether another row has the same claim and SSN. */
export function findRepeats(run: RunContext, debts: Input<DebtRow>): (row: DebtRow) => boolean {
  const key = (row: DebtRow): string => `${row.ssn}|${readClaimKey(row)}`;
  let place = 0;
  const isRepeated = findConflicts(run, debts, (row) => [key(row), String(place++)]);
  return (row) => isRepeated(key(row));
}

/** These worklists follow EPICS's reports FRD240 and FRD214. */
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
      Claim: readDebtId(row),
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
