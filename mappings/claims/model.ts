import { column } from '../../src/table/columns.js';

/** Money that a partner took for the agency, or gave back. */
export interface Collection {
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
} satisfies Record<keyof Collection, unknown>;

/** A mapping's output of collections. A `Collection` is written to it as it is. */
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
