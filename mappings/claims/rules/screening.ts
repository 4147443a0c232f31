import { daysBetween } from '#sdk/format';
import { filtered, type At, type Input, type Outcome, type RunContext } from '#sdk/mapping';
import type { dorSetoff } from '../../dor/formats/setoff.js';
import { joinIds, splitIds } from '../../shared/identity.js';
import { readClaimKey, readDebtorKeys, type debtColumns, type DebtRow } from '../formats/debt-table.js';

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
    /** Codes that stand for one program, so that an intercept under one pays claims under any. */
    readonly sameProgram?: readonly string[];
  };
}

export interface Rules {
  /** The system's programs, if rules depend on them. A claim in any other is not referred, and skips no test. */
  readonly knownPrograms?: RegExp;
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

/** Why a claim is not referred. */
export interface Bar {
  readonly kind: BarKind;
  readonly reason: string;
  readonly column: keyof DebtRow;
}

/**
 * - `closed`: for good, whatever a later table says.
 * - `stop`: by a person's decision, such as for bankruptcy.
 * - `appeal`: until it is decided.
 * - `refund`: the debtor won, so what was taken is due back.
 * - `unknown`: the row has a code that the profile does not know.
 * - `not-due`: any other test.
 */
export type BarKind = 'closed' | 'stop' | 'appeal' | 'refund' | 'unknown' | 'not-due';

type ColumnOf<T> = { [K in keyof DebtRow]: DebtRow[K] extends T ? K : never }[keyof DebtRow];

/** A row that fails the test is filtered, with `otherwise` as the reason. Codes are compared in upper case. */
export type Rule = Test & {
  readonly otherwise: string;
  /** By default, `not-due`. */
  readonly kind?: BarKind;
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

/** This holds in every profile. One that lists it among its own rules also demands the column. */
export const notStopped: Rule = {
  column: 'stopReason',
  oneOf: [''],
  kind: 'stop',
  otherwise: 'recovery is stopped',
};

const UNKNOWN_PROGRAM: Bar = {
  kind: 'unknown',
  reason: 'its program is blank or unknown',
  column: 'program',
};
const PAYING: Bar = { kind: 'not-due', reason: 'paid enough in the last 60 days', column: 'paidLast60Days' };

/** Of several bars the weightiest is given, so that a routine one never hides a stop or an appeal. */
const WEIGHTIEST_FIRST: readonly BarKind[] = ['closed', 'refund', 'stop', 'appeal', 'not-due', 'unknown'];

/** Tests one row by itself. */
export function findBar(rules: Rules, row: DebtRow, now: string): Bar | undefined {
  const program = row.program.toUpperCase();
  const isKnown = hasKnownProgram(rules, row);
  const applies = (rule: Rule): boolean =>
    (rule.programs?.includes(program) ?? true) && !rule.exceptPrograms?.includes(program);
  // Without a known program, no test of the program can say anything.
  const failed = [notStopped, ...rules.eligible, ...rules.due].filter(
    (rule) => (isKnown ? applies(rule) : !dependsOnProgram(rule)) && !passes(rule, row, now),
  );
  const bars = failed.map((rule): Bar => {
    const { kind = 'not-due', otherwise, column } = rule;
    // A blank status does not show that a claim is exempt, so what was taken for it must not be refunded either.
    const isBlank = row[column] === '' && rules.eligible.includes(rule);
    return isBlank
      ? { kind: 'unknown', reason: `its ${column} is blank`, column }
      : { kind, reason: otherwise, column };
  });
  if (!isKnown) bars.push(UNKNOWN_PROGRAM);
  return bars.sort(
    (one, other) => WEIGHTIEST_FIRST.indexOf(one.kind) - WEIGHTIEST_FIRST.indexOf(other.kind),
  )[0];
}

function hasKnownProgram({ knownPrograms }: Rules, row: DebtRow): boolean {
  return knownPrograms?.test(row.program.toUpperCase()) ?? true;
}

export function dependsOnProgram(rule: Rule): boolean {
  return rule.column === 'program' || rule.programs !== undefined || rule.exceptPrograms !== undefined;
}

function passes(rule: Rule, row: DebtRow, now: string): boolean {
  if ('oneOf' in rule) return rule.oneOf.includes(row[rule.column].toUpperCase());
  if ('noneOf' in rule) return !rule.noneOf.includes(row[rule.column].toUpperCase());
  if ('atLeast' in rule) return (row[rule.column] ?? 0n) >= rule.atLeast;
  const date = row[rule.column];
  if ('daysAgo' in rule) return date !== null && daysBetween(date, now) >= rule.daysAgo;
  return date === null || daysBetween(date, now) > rule.notWithinDays;
}

/** Filters a barred row. An unknown code also gets a warning, since staff have to correct it. */
export function filterBarred({ kind, reason, column }: Bar, at: At): Outcome {
  if (kind === 'unknown')
    at.remark({
      severity: 'warning',
      code: 'unknown-code',
      field: column,
      message: `not referred: ${reason}`,
    });
  return filtered(reason);
}

/** What all of one debtor's rows say together. */
interface Account {
  readonly lastRecoupment: string | null;
  /** These two are of the programs whose payments count. */
  readonly owed: bigint;
  readonly paid: bigint;
}

const EMPTY_ACCOUNT: Account = { lastRecoupment: null, owed: 0n, paid: 0n };

/**
 * Gives the function that says why a profile does not refer a row, if it does not. A recoupment or a payment is
 * posted to one claim but protects the debtor, so it counts for all of their claims, even from an invalid row.
 */
export function screen(
  run: RunContext,
  debts: Input<DebtRow>,
  rules: Rules,
): (row: DebtRow) => Bar | undefined {
  const { paying } = rules;
  const recoupment = rules.due.find(({ column }) => column === 'lastRecoupment');
  if (!paying && !recoupment) return (row) => findBar(rules, row, run.now);

  const countsPayments = (row: DebtRow): boolean =>
    paying?.programs.includes(row.program.toUpperCase()) || !hasKnownProgram(rules, row);
  const isEligible = (row: DebtRow): boolean => !findBar({ ...rules, due: [] }, row, run.now);
  const accounts = run.spill<Account>();
  for (const row of debts.scan({ unchecked: true })) {
    const balance = row.balance ?? 0n;
    const owed = countsPayments(row) && (balance < 0n || isEligible(row)) ? balance : 0n;
    const paid = countsPayments(row) ? (row.paidLast60Days ?? 0n) : 0n;
    for (const key of readDebtorKeys(row)) {
      const account = accounts.get(key) ?? EMPTY_ACCOUNT;
      const lastRecoupment = later(account.lastRecoupment, row.lastRecoupment);
      accounts.set(key, { lastRecoupment, owed: account.owed + owed, paid: account.paid + paid });
    }
  }

  if (recoupment && 'notWithinDays' in recoupment) {
    for (const [key, day] of recallRecoupments(run, debts, recoupment.notWithinDays)) {
      const account = accounts.get(key) ?? EMPTY_ACCOUNT;
      accounts.set(key, { ...account, lastRecoupment: later(account.lastRecoupment, day) });
    }
  }

  const isPaying = ({ owed, paid }: Account): boolean =>
    paying !== undefined && paid >= paying.atLeast && paid * 100n >= owed * paying.percent;
  return (row) => {
    const own = readDebtorKeys(row).map((key) => accounts.get(key) ?? EMPTY_ACCOUNT);
    const lastRecoupment = own.map((account) => account.lastRecoupment).reduce(later, row.lastRecoupment);
    const bar = findBar(rules, { ...row, lastRecoupment }, run.now);
    return bar ?? (countsPayments(row) && own.some(isPaying) ? PAYING : undefined);
  };
}

/**
 * A recoupment that pays a claim off can take it out of the table, and still protects the debtor. Remembers this
 * table's recoupments for `days`, and gives those of the claims that it leaves out, by debtor.
 */
function* recallRecoupments(
  { state, spill, now }: RunContext,
  debts: Input<DebtRow>,
  days: number,
): Iterable<readonly [debtor: string, day: string]> {
  const recoupments = state.collection<string>('recoupments');
  const listed = spill<true>();
  const isRecent = (day: string): boolean => day <= now && daysBetween(day, now) <= days;
  for (const row of debts.scan({ unchecked: true })) {
    for (const debtor of readDebtorKeys(row)) {
      const key = joinIds(debtor, readClaimKey(row));
      const known = recoupments.get(key) ?? '';
      const day = row.lastRecoupment ?? '';
      const isNews = day > known && isRecent(day);
      if (isNews) recoupments.set(key, day);
      if (isNews || known) listed.set(key, true);
    }
  }
  for (const [key, day] of recoupments.entries()) {
    if (daysBetween(day, now) > days) recoupments.delete(key);
    else if (!listed.get(key)) yield [splitIds(key)[0] ?? '', day];
  }
}

function later(one: string | null, other: string | null): string | null {
  return (other ?? '') > (one ?? '') ? other : one;
}
