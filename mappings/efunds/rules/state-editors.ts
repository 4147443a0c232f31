/** What staff see of the state, and how they change it after something was done directly at eFunds, or a restore. */
import { column, isRealDay, UsageError } from '#sdk/format';
import { editCounters, editEntries, OpenItems, type State } from '#sdk/mapping';
import { canonicalId, joinIds, splitIds } from '../../shared/identity.js';
import { BENEFIT_TYPES, REASONS } from '../formats/conventions.js';
import { canonicalKey } from './issuance-claim.js';
import { haveSameFacts } from './issuance-limits.js';
import { isIssuanceId } from './issuance-row.js';
import { ISSUED_ELSEWHERE, REJECTED_ISSUANCES } from './open-items.js';
import {
  findFate,
  findIssuanceKey,
  LAST_SEQUENCE,
  openState,
  splitIssuanceKey,
  type EbtAccount,
  type Issuance,
  type VendorDebit,
} from './state.js';

const required = { required: true };
const optional = { optional: true };

const CASE_ID = /^\d{9}$/;

function check(holds: unknown, message: string): asserts holds {
  if (!holds) throw new UsageError(message);
}

/** An issuance that is entered is never sent: it was paid or canceled without Crossdock. */
export const issuanceEditor = editEntries({
  entriesName: 'issuances',
  entryName: 'issuance',
  collection: 'issuances',
  columns: {
    status: column.text(optional),
    type: column.text(required),
    reason: column.text(optional),
    month: column.text(required),
    amount: column.money(required),
    authorized: column.date(required),
  },
  personal: ['key'],
  toRow: ({ cents, ...facts }: Issuance, key, state) => ({
    status: findFate(openState(state), key) ?? '',
    ...facts,
    amount: cents,
  }),
  fromRow({ status, reason, month, amount, authorized, ...row }, { key, before, state, author }) {
    const id = splitIssuanceKey(key);
    const isKey = CASE_ID.test(id.caseId) && isIssuanceId(id.issuanceId) && key.split('/').length === 2;
    check(isKey, 'key: expected a case id of nine digits, a slash and an issuance id');
    check(findIssuanceKey(openState(state), id) === key, 'key: the state has this id in another spelling');
    const type = BENEFIT_TYPES.find((known) => known === row.type);
    check(type, `type: expected one of ${BENEFIT_TYPES.join(', ')}`);
    check(reason === '' || Object.hasOwn(REASONS, reason), 'reason: expected a reason code, or nothing');
    check(/^\d{4}-\d\d$/.test(month) && isRealDay(`${month}-01`), 'month: expected a month such as 2026-03');
    check(amount !== null && amount > 0n && authorized, 'expected an amount above 0, and a day');

    const issuance = { type, reason, month, cents: amount, authorized };
    const fate = findFate(openState(state), key);
    if (before && (status === fate || status === '')) {
      check(fate !== 'waiting' || haveSameFacts(before, issuance), 'a benefit that waits cannot be altered');
      return issuance;
    }
    check(['', 'sent', 'canceled'].includes(status), 'status: expected sent or canceled');
    clearFate(key, state);
    if (status === 'canceled') openState(state).canceled.set(key, author.at.slice(0, 10));
    for (const kind of [REJECTED_ISSUANCES, ISSUED_ELSEWHERE])
      new OpenItems(state, author.at).close(kind, canonicalKey(id));
    return issuance;
  },
  onForget: (_, key, state) => clearFate(key, state),
});

function clearFate(key: string, state: State): void {
  const { waiting, canceled, canceledLate, dropped, centerBenefits } = openState(state);
  for (const collection of [waiting, canceled, canceledLate, dropped, centerBenefits]) collection.delete(key);
}

export const accountEditor = editEntries({
  entriesName: 'accounts',
  entryName: 'account',
  collection: 'accounts',
  columns: {
    card: column.text(required),
    representatives: column.text(optional),
    closed: column.text(optional),
    treatmentCenter: column.text(optional),
  },
  personal: ['key', 'treatmentCenter'],
  toRow: (account: EbtAccount) => ({
    card: writeFlag(account.hasCard),
    representatives: account.representatives.join(' '),
    closed: writeFlag(account.closed),
    treatmentCenter: writeFlag(account.inTreatmentCenter),
  }),
  fromRow(row, { key, before, author }) {
    check(CASE_ID.test(key), 'key: expected a case id of nine digits');
    const representatives = row.representatives
      .split(/[ ,]+/)
      .filter(Boolean)
      .map((each) => each.padStart(2, '0'));
    const areNumbers = representatives.every((each) => /^\d\d$/.test(each) && each > '01');
    check(areNumbers, 'representatives: expected numbers from 02 to 99');
    return {
      since: before?.since ?? author.at.slice(0, 10),
      hasCard: readFlag(row.card, 'card') === true,
      representatives: [...new Set(representatives)],
      closed: readFlag(row.closed, 'closed'),
      inTreatmentCenter: readFlag(row.treatmentCenter, 'treatmentCenter'),
    };
  },
  onForget(_, key, state) {
    const { cardholders, monthEndCards } = openState(state);
    for (const collection of [cardholders, monthEndCards])
      for (const [each] of collection.entries(`${key}/`)) collection.delete(each);
  },
});

function writeFlag(value: boolean | undefined): string {
  if (value === undefined) return '';
  return value ? 'Y' : 'N';
}

function readFlag(text: string, field: string): boolean | undefined {
  check(/^[YN]?$/i.test(text), `${field}: expected Y or N`);
  return text === '' ? undefined : text.toUpperCase() === 'Y';
}

export const transactionEditor = editEntries({
  entriesName: 'transactions',
  entryName: 'transaction',
  collection: 'debits',
  columns: { amount: column.money(required), date: column.date(required) },
  personal: ['key'],
  toRow: ({ cents, day }: VendorDebit) => ({ amount: cents, date: day }),
  fromRow({ amount, date }, { key }) {
    const [id = '', kind = '', caseId = ''] = splitIds(key);
    const isKey = ['expungement', 'repayment'].includes(kind) && CASE_ID.test(caseId);
    check(
      isKey && key === joinIds(canonicalId(id), kind, caseId),
      'key: expected ID/expungement/CASE or ID/repayment/CASE, with the id in capitals and no leading zeros',
    );
    check(amount !== null && amount > 0n && date, 'expected an amount above 0, and a day');
    return { cents: amount, day: date };
  },
});

export const sequenceEditor = editCounters({
  collection: 'sequences',
  titles: {
    cases: 'the last cases file that went to eFunds',
    benefits: 'the last benefits file that went to eFunds',
    expungements: 'the last file that came from eFunds',
  },
  titleOther(key) {
    const [, day] = /^expungements\/(\d{4}-\d\d-\d\d)$/.exec(key) ?? [];
    return day && `the last file that came from eFunds, of those numbered from ${day}`;
  },
  max: LAST_SEQUENCE,
});
