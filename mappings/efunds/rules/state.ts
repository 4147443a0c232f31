import { z } from 'zod';
import { setting, type State } from '#sdk/mapping';
import type { BenefitType } from '../formats/conventions.js';

export const EFUNDS_STATE = 'efunds';

// Sites have these shapes in their state, so a field may be added if it is optional, and none may change.
// Days are `yyyy-MM-dd`. None of it holds a name, an SSN or an address.

export interface EbtAccount {
  /** The day on which Crossdock opened it, or was told of it. */
  readonly since: string;
  /** The head of household has been issued a card. */
  readonly hasCard: boolean;
  /** The cardholder numbers of its active representatives. */
  readonly representatives: readonly string[];
}

export interface Issuance {
  readonly type: BenefitType;
  /** The reason code of one that was keyed; `''` for one that FSIS generated. */
  readonly reason: string;
  /** As `yyyy-MM`. */
  readonly month: string;
  readonly cents: bigint;
  readonly authorized: string;
}

export interface Benefit extends Issuance {
  readonly affidavit: string | null;
  readonly parts: readonly { readonly available: string; readonly cents: bigint }[];
}

export function openState(state: State) {
  return {
    /** The accounts, by case id. */
    accounts: state.collection<EbtAccount>('accounts'),
    /** Every issuance accepted, by `issuanceKey`. It has gone to eFunds unless it is waiting or canceled. */
    issuances: state.collection<Issuance>('issuances'),
    /** Benefits that have no account to go to yet, by `issuanceKey`. */
    waiting: state.collection<Benefit>('waiting'),
    /** The day on which a cancellation came, by `issuanceKey`. */
    canceled: state.collection<string>('canceled'),
    /** The last file's number in each series: `cases`, `benefits`, `expungements` and `expungements/<day>`. */
    sequences: state.collection<number>('sequences'),
    /** The state of each ZIP code, if the site has supplied a table. */
    zips: state.collection<string>('zips'),
  };
}

export type EfundsState = ReturnType<typeof openState>;

export interface IssuanceId {
  readonly caseId: string;
  readonly issuanceId: string;
}

export function issuanceKey({ caseId, issuanceId }: IssuanceId): string {
  return `${caseId}/${issuanceId}`;
}

export function splitIssuanceKey(key: string): IssuanceId {
  const [caseId = '', issuanceId = ''] = key.split('/');
  return { caseId, issuanceId };
}

/** What the keys of all of a case's issuances begin with. */
export function casePrefix(caseId: string): string {
  return issuanceKey({ caseId, issuanceId: '' });
}

const LAST_SEQUENCE = 999_999;

export const sequenceSetting = setting.count().pipe(z.int().min(1).max(LAST_SEQUENCE));

export function sequenceAfter(sequence: number): number {
  return (sequence % LAST_SEQUENCE) + 1;
}

/** How far a sequence number is ahead of `last`: 1 for the next file, and 0 or less for an earlier one. */
export function filesAhead(last: number, sequence: number): number {
  const ahead = (sequence - last + LAST_SEQUENCE) % LAST_SEQUENCE;
  return ahead > LAST_SEQUENCE / 2 ? ahead - LAST_SEQUENCE : ahead;
}
