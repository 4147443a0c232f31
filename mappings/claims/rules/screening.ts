import { column, daysBetween } from '#sdk/format';
import { filtered, type At, type Input, type Outcome, type RunContext } from '#sdk/mapping';
import type { dorSetoff } from '../../dor/formats/setoff.js';
import { readDebtId, type debtColumns, type DebtRow } from '../formats/debt-table.js';

/** A claim system, as data: what it calls its columns, and which debts it refers to each partner. */
export interface Profile {
  /** These columns replace the neutral ones of the same names. */
  readonly columns: Partial<typeof debtColumns>;
  readonly top: Rules;
  readonly dor: Rules & {
    readonly format: typeof dorSetoff;
    readonly minimum: bigint;
    readonly minimumPer: 'claim' | 'program' | 'debtor';
    /** An intercept pays claim types in this order, and then any others. Within each, the oldest is first. */
    readonly paysFirst?: readonly string[];
  };
}

export interface Rules {
  /** Which claims the partner may collect at all. An intercept pays only these. */
  readonly eligible: readonly Rule[];
  /** Which of the eligible claims are referred now. */
  readonly due: readonly Rule[];
  /** A debtor is not referred after paying both this share of a program's debts and this amount in 60 days. */
  readonly paying?: {
    readonly programs: readonly string[];
    readonly percent: bigint;
    readonly atLeast: bigint;
  };
  /** The claim system's code for this partner's payments. */
  readonly method?: string;
}

type ColumnOf<T> = { [K in keyof DebtRow]: DebtRow[K] extends T ? K : never }[keyof DebtRow];

/** A row that fails the test is filtered, with `otherwise` as the reason. Codes are compared in upper case. */
export type Rule = Test & {
  readonly otherwise: string;
  /** The programs that the rule applies to; by default, all. */
  readonly programs?: readonly string[];
  readonly exceptPrograms?: readonly string[];
};

export type Test =
  | { readonly column: ColumnOf<string>; readonly oneOf: readonly string[] }
  | { readonly column: ColumnOf<string>; readonly noneOf: readonly string[] }
  | { readonly column: ColumnOf<bigint | null>; readonly atLeast: bigint }
  /** The date is given, and is at least this old. */
  | { readonly column: ColumnOf<string | null>; readonly daysAgo: number }
  /** The date is blank, or is older than this. */
  | { readonly column: ColumnOf<string | null>; readonly notWithinDays: number };

/** The reason of the first rule that a row fails. */
export function firstFailure(rules: readonly Rule[], row: DebtRow, now: string): string | undefined {
  const program = row.program.toUpperCase();
  const applies = (rule: Rule): boolean =>
    (rule.programs?.includes(program) ?? true) && !rule.exceptPrograms?.includes(program);
  return rules.find((rule) => applies(rule) && !passes(rule, row, now))?.otherwise;
}

function passes(rule: Rule, row: DebtRow, now: string): boolean {
  if ('oneOf' in rule) return rule.oneOf.includes(row[rule.column].toUpperCase());
  if ('noneOf' in rule) return !rule.noneOf.includes(row[rule.column].toUpperCase());
  if ('atLeast' in rule) return (row[rule.column] ?? 0n) >= rule.atLeast;
  const date = row[rule.column];
  if ('daysAgo' in rule) return date !== null && daysBetween(date, now) >= rule.daysAgo;
  return date === null || daysBetween(date, now) > rule.notWithinDays;
}

export function programKey(row: DebtRow): string {
  return `${row.ssn}|${row.program.toUpperCase()}`;
}

/** Gives the function that says why a profile does not refer a row, if it does not. */
export function screen(
  run: RunContext,
  debts: Input<DebtRow>,
  rules: Rules,
): (row: DebtRow) => string | undefined {
  const { eligible, due, paying } = rules;
  const all = [...eligible, ...due];
  if (!paying) return (row) => firstFailure(all, row, run.now);

  const accounts = run.spill<{ owed: bigint; paid: bigint }>();
  for (const row of debts.scan()) {
    if (!paying.programs.includes(row.program.toUpperCase())) continue;
    const { owed, paid } = accounts.get(programKey(row)) ?? { owed: 0n, paid: 0n };
    const balance = row.balance ?? 0n;
    const counts = balance > 0n && !firstFailure(eligible, row, run.now);
    accounts.set(programKey(row), {
      owed: counts ? owed + balance : owed,
      paid: paid + (row.paidLast60Days ?? 0n),
    });
  }
  const isPaying = (row: DebtRow): boolean => {
    const account = accounts.get(programKey(row));
    return (
      !!account && account.paid >= paying.atLeast && account.paid * 100n >= account.owed * paying.percent
    );
  };
  return (row) =>
    firstFailure(all, row, run.now) ?? (isPaying(row) ? 'paid enough in the last 60 days' : undefined);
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
