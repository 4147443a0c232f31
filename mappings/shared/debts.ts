import { column, daysBetween, formatCents } from '#sdk/format';
import { setting, type At, type Input, type OpenItemKind, type Outcome, type RunContext } from '#sdk/mapping';
import type { PersonName } from './names.js';

/** What a claim system says is owed, in terms that belong to no system. TOP's and DOR's rules see only this. */
export interface Debt {
  readonly id: string;
  readonly ssn: string;
  /** Absent where the claim system has no record of the person. */
  readonly debtor?: Debtor;
  readonly program: string;
  /** In cents; `null` where it was left blank. */
  readonly balance: bigint | null;
  /** This date and the next are `yyyy-MM-dd`. */
  readonly began?: string;
  readonly delinquentSince?: string;
  /** When the claim system wrote the record, as text that sorts in order of time. */
  readonly stamp?: string;
}

export interface Debtor {
  readonly name: PersonName;
  readonly address: Address;
}

export interface Address {
  readonly street: string;
  readonly street2: string;
  readonly city: string;
  readonly state: string;
  readonly zip: string;
}

/** Money that a partner took for the agency, or gave back. */
export interface DebtCollection {
  readonly source: 'TOP' | 'DOR' | 'EBT';
  /** An over-collection is money taken beyond what was owed: it is due back, and posts to no debt. */
  readonly kind: 'payment' | 'reversal' | 'over-collection';
  /** The claim or obligation, where the partner or an allocation names one. */
  readonly debtId?: string;
  readonly caseNumber?: string;
  readonly ssn: string;
  readonly lastName?: string;
  readonly firstName?: string;
  readonly program?: string;
  /** In cents, before any fee. Never negative: `kind` gives the direction. */
  readonly amount: bigint;
  readonly fee?: bigint;
  /** As `yyyy-MM-dd`. */
  readonly date: string;
  /** The partner's trace or transaction number. */
  readonly reference: string;
  /** TOP's year and week. */
  readonly cycle?: string;
  /** The claim system's own code for this way of paying. */
  readonly method?: string;
}

/** Hands all of one record's collections to a claim system, or rejects the record and hands over none. */
export type Post = (collections: readonly DebtCollection[], at: At) => Outcome;

export const collectionColumns = {
  source: column.text(),
  kind: column.text(),
  debtId: column.text(),
  caseNumber: column.text(),
  ssn: column.identifier(9),
  lastName: column.text(),
  firstName: column.text(),
  program: column.text(),
  amount: column.money(),
  fee: column.money(),
  date: column.date(),
  reference: column.text(),
  cycle: column.text(),
  method: column.text(),
} satisfies Record<keyof DebtCollection, unknown>;

/** A mapping's output of collections. A `DebtCollection` is written to it as it is. */
export function collectionTable(datasetName: string) {
  return {
    columns: collectionColumns,
    kind: 'csv',
    datasetName,
    amount: 'amount',
    rootName: 'collections',
    rowName: 'collection',
    movesMoney: true,
  } as const;
}

/** How long a claim system may take to post money that a partner has reported. */
export const postingDays = setting.count().default(21);

/** Gives the test of whether money of some date may still be missing from the claim system's balance. */
export function postingWindow(now: string, days: number): (date: string) => boolean {
  return (date) => daysBetween(date, now) <= days;
}

export function totals<const Label extends string>(run: RunContext, labels: readonly Label[]) {
  const sums = new Map(labels.map((label) => [label, 0n]));
  return {
    add: (label: Label, cents: bigint) => sums.set(label, (sums.get(label) ?? 0n) + cents),
    /** Gives every total to the report, in the order of the labels, even if it is zero. */
    report: () => sums.forEach((cents, label) => run.figure(label, formatCents(cents))),
  };
}

/** A mapping's optional input of the people from whom nothing is to be taken. */
export const exclusionInput = {
  columns: {
    ssn: column.identifier(9, {
      required: true,
      exact: true,
      headings: ['Social Security Number', 'WS-CLI-SSN-NO'],
    }),
  },
  optional: true,
  lookup: true,
} as const;

export type ExclusionList = Input<{ readonly ssn: string }>;

export const ON_EXCLUSION_LIST = 'on the exclusion list';

/** Gives the test of whether an SSN is on the list. A list stays in force until another one is given. */
export function rememberExclusions({ state }: RunContext, list: ExclusionList): (ssn: string) => boolean {
  const stored = state.collection<true>('excluded');
  const before = new Set(Array.from(stored.entries(), ([ssn]) => ssn));
  if (!list.given) return (ssn) => before.size > 0 && before.has(ssn);
  const listed = new Set(Array.from(list.scan(), ({ ssn }) => ssn));
  for (const ssn of before) if (!listed.has(ssn)) stored.delete(ssn);
  for (const ssn of listed) if (!before.has(ssn)) stored.set(ssn, true);
  return (ssn) => listed.has(ssn);
}

/** Money that a partner took and that was not owed. */
export const REFUND_DUE: OpenItemKind = {
  name: 'refund-due',
  title: 'refunds that are due to debtors',
  alertAfterHours: 7 * 24,
};

const REFUND_COLUMNS = {
  'Debt number': column.text(),
  SSN: column.identifier(9),
  'Last name': column.text(),
  'First name': column.text(),
  Amount: column.money(),
  'Trace number': column.text(),
  Since: column.date(),
  Why: column.text(),
  'What to do': column.text(),
};

export function refundsWorklist(run: RunContext) {
  return run.worklist('refunds-due', REFUND_COLUMNS);
}
