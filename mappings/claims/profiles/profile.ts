import type { dorSetoff } from '../../dor/setoff.js';
import type { debtColumns, DebtRow } from '../debt-table.js';

/** A claim system, as data: what it calls its columns, and which debts it refers to each partner. */
export interface Profile {
  /** In place of the neutral columns of the same names. */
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
  /** Which of those are referred now. */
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
  /** By default it applies to every program. */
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
