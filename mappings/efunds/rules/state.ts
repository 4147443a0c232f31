import { createHash } from 'node:crypto';
import { z } from 'zod';
import { setting, type State } from '#sdk/mapping';
import { isSameId } from '../../shared/identity.js';
import { NewestStamps } from '../../shared/stamps.js';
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
  readonly closed?: boolean;
  /** Absent until a row has said. */
  readonly inTreatmentCenter?: boolean;
}

/** What has been sent for a cardholder, as digests. */
export interface CardholderHistory {
  /** The name and address that eFunds has. */
  readonly details: string;
  readonly rows: readonly string[];
  /** The wall time of the run that sent the last row. */
  readonly sentAt: string;
}

export interface MonthEndCard {
  readonly asked: string;
  readonly due: string;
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
  /** The day on which it began to wait for an account. */
  readonly keptSince?: string;
}

/** Money that the vendor took off an account. */
export interface VendorDebit {
  readonly cents: bigint;
  readonly day: string;
}

export function openState(state: State) {
  return {
    /** The accounts, by case id. */
    accounts: state.collection<EbtAccount>('accounts'),
    /** Every issuance accepted, by `issuanceKey`. It has gone to eFunds unless it is waiting, canceled or dropped. */
    issuances: state.collection<Issuance>('issuances'),
    /** Benefits that have no account to go to yet, by `issuanceKey`. */
    waiting: state.collection<Benefit>('waiting'),
    /** The day on which a cancellation came, by `issuanceKey`. */
    canceled: state.collection<string>('canceled'),
    /** The day on which a cancellation came for an issuance that had gone, by `issuanceKey`. */
    canceledLate: state.collection<string>('canceled-late'),
    /** Why a benefit that was not canceled will never be sent, by `issuanceKey`. */
    dropped: state.collection<'expired' | 'dismissed'>('dropped'),
    /** What has gone for treatment centers and is not all available yet, by `issuanceKey`. */
    centerBenefits: state.collection<Benefit>('center-benefits'),
    /** By `cardholderKey`, as are the next two. */
    cardholders: state.collection<CardholderHistory>('cardholders'),
    keyedDates: new NewestStamps(state, 'keyed-dates'),
    monthEndCards: state.collection<MonthEndCard>('month-end-cards'),
    /** The vendor's transactions that have been passed on, by their id, kind and case. */
    debits: state.collection<VendorDebit>('debits'),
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

/** The key under which an issuance is known, though its id may have lost its zeros or changed case since. */
export function findIssuanceKey(state: EfundsState, id: IssuanceId): string {
  const keys = [state.issuances, state.canceled, state.dropped].flatMap((collection) =>
    Array.from<readonly [string, unknown], string>(collection.entries(casePrefix(id.caseId)), ([key]) => key),
  );
  const exact = issuanceKey(id);
  if (keys.includes(exact)) return exact;
  return keys.find((key) => isSameId(splitIssuanceKey(key).issuanceId, id.issuanceId)) ?? exact;
}

export type Fate = 'sent' | 'waiting' | 'canceled' | 'expired' | 'dismissed';

/** What became of an issuance. One that was paid without Crossdock counts as sent. */
export function findFate(state: EfundsState, key: string): Fate | undefined {
  if (state.canceled.get(key)) return 'canceled';
  if (state.waiting.get(key)) return 'waiting';
  return state.dropped.get(key) ?? (state.issuances.get(key) && 'sent');
}

export function cardholderKey(caseId: string, cardholder: string): string {
  return `${caseId}/${cardholder}`;
}

/** Stands for values that must be known again and may not be kept. */
export function digest(...values: readonly unknown[]): string {
  return createHash('sha256').update(values.join('\n')).digest('hex').slice(0, 12);
}

export const stateCode = z.string().regex(/^[A-Z]{2}$/, 'expected two capital letters');

export const LAST_SEQUENCE = 999_999;

export const sequenceSetting = setting.count().pipe(z.int().min(1).max(LAST_SEQUENCE));

export function sequenceAfter(sequence: number): number {
  return (sequence % LAST_SEQUENCE) + 1;
}

/** How far a sequence number is ahead of `last`: 1 for the next file, and 0 or less for an earlier one. */
export function filesAhead(last: number, sequence: number): number {
  const ahead = (sequence - last + LAST_SEQUENCE) % LAST_SEQUENCE;
  return ahead > LAST_SEQUENCE / 2 ? ahead - LAST_SEQUENCE : ahead;
}
