import { daysBetween } from '#sdk/format';
import type { Input } from '#sdk/mapping';
import type { DebtRow } from './debt-table.js';
import type { RunContext } from './model.js';
import type { Rule, Rules } from './profiles/profile.js';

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
