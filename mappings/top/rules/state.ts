import type { Collection, Store } from '#sdk/mapping';
import type { Address } from '../../claims/model.js';
import type { PersonName } from '../../shared/names.js';

/** The states that record what TOP holds: one for CRS's debts, and one for those of other claim systems. */
export const TOP_STATE = { crs: 'top', claims: 'claims-top' } as const;

/** One debt as TOP holds it. This is stored: a member may be added as optional, and none may change. */
export interface HeldDebt {
  readonly ssn: string;
  /** What was sent, less TOP's own offsets, plus its reversals. Below zero if TOP took too much. */
  readonly balance: bigint;
  readonly active: boolean;
  /** As `agency/site`. Like the next three, it is unknown in a loaded debt until an extract lists that debt. */
  readonly site?: string;
  readonly name?: PersonName;
  readonly address?: Address;
  /** The claim system's balance at the last update. */
  readonly owed?: bigint;
  /** Of the record that last changed this entry. */
  readonly stamp?: string;
  /** Those that the claim system may not have posted by the last update. */
  readonly reversals?: readonly Reversal[];
  readonly lastOffset?: string;
  /** Since when TOP's balance has been below the claim system's. */
  readonly gapSince?: string;
}

export interface Reversal {
  readonly date: string;
  readonly amount: bigint;
}

/** By debt number. */
export function heldDebts(state: Pick<Store, 'collection'>): Collection<HeldDebt> {
  return state.collection('debts');
}
