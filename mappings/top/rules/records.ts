import { isDeepStrictEqual } from 'node:util';
import { formatDate, type ValuesIn } from '#sdk/format';
import type { At } from '#sdk/mapping';
import type { Address, Debtor } from '../../shared/debts.js';
import type { PersonName } from '../../shared/names.js';
import { cutToWidth, toPlainUpper } from '../../shared/text.js';
import { RESET, TOP_DAY } from '../formats/conventions.js';
import type { addressRecord, debtRecord } from '../formats/update-records.js';
import type { HeldDebt } from './state.js';

export type UpdateRecord =
  | (Partial<ValuesIn<typeof debtRecord>> & { readonly _record: 'debt' })
  | (Partial<ValuesIn<typeof addressRecord>> & { readonly _record: 'address' });

export function toTopName({ last, first, middleInitial }: PersonName, at: At): PersonName {
  return {
    last: cutToWidth(toPlainUpper(last), 35, 'LAST-NAME', at),
    first: cutToWidth(toPlainUpper(first), 35, 'FIRST-NAME', at),
    middleInitial: toPlainUpper(middleInitial),
  };
}

export function toTopAddress(address: Address, at: At): Address {
  const [street = '', street2 = ''] = [address.street, address.street2].map(toPlainUpper).filter(Boolean);
  return {
    street: cutToWidth(street, 30, 'ADDRESS-1', at),
    street2: cutToWidth(street2, 30, 'ADDRESS-2', at),
    city: cutToWidth(toPlainUpper(address.city), 25, 'CITY', at),
    state: toPlainUpper(address.state),
    zip: address.zip.trim().replace(/^(\d{5})[- ]/, '$1'),
  };
}

/** A name's fields. Given the name that TOP has now, it resets each part that is gone. */
export function nameFields(name: PersonName, before?: PersonName) {
  return {
    'LAST-NAME': name.last,
    'FIRST-NAME': name.first || resetIf(before?.first),
    'MIDDLE-INITIAL': name.middleInitial || resetIf(before?.middleInitial),
  };
}

export function addressFields(address: Address, before?: Address) {
  return {
    'ADDRESS-1': address.street,
    'ADDRESS-2': address.street2 || resetIf(before?.street2),
    CITY: address.city,
    STATE: address.state,
    'ZIP-CODE': address.zip,
  };
}

function resetIf(before: string | undefined): string {
  return before ? RESET : '';
}

/** The type 1 and type 2 records that add a debt. Their key is put in when they are sent. */
export function addRecords(
  { ssn, balance, name, address }: HeldDebt & Debtor,
  delinquentSince: string,
  debtType: string,
): UpdateRecord[] {
  return [
    {
      _record: 'debt',
      ACTION: 'A',
      TIN: ssn,
      ...nameFields(name),
      'DELINQUENCY-DATE': formatDate(delinquentSince, TOP_DAY),
      AMOUNT: balance,
      'DEBT-TYPE': debtType,
      'INDIVIDUAL-OR-BUSINESS': 'I',
    },
    { _record: 'address', ACTION: 'A', ...addressFields(address) },
  ];
}

/** The records that turn the debt that TOP holds into the one that it should hold. */
export function changeRecords(before: HeldDebt, after: HeldDebt): UpdateRecord[] {
  const debt = { _record: 'debt', TIN: before.ssn } as const;
  const records: UpdateRecord[] = [];

  const status = toStatus(before) !== toStatus(after) && { 'STATUS-INDICATOR': toStatus(after) };
  const name = differs(before.name, after.name) && nameFields(after.name, before.name);
  if (status || name) records.push({ ...debt, ACTION: 'U', ...status, ...name });

  if (differs(before.address, after.address))
    records.push({ _record: 'address', ACTION: 'U', ...addressFields(after.address, before.address) });

  const change = after.balance - before.balance;
  if (change < 0n) records.push({ ...debt, ACTION: 'S', AMOUNT: -change });
  if (change > 0n) records.push({ ...debt, ACTION: 'I', AMOUNT: change });
  return records;
}

function toStatus({ active, closed }: HeldDebt): string {
  if (closed) return 'C';
  return active ? RESET : 'I';
}

/** The agency's refund of an offset of 2001 or later or, with an amount below zero, its reversal. */
export function refundRecord({ ssn }: HeldDebt, trace: string, amount: bigint): UpdateRecord {
  const action = amount > 0n ? { ACTION: '1', AMOUNT: amount } : { ACTION: 'R', AMOUNT: -amount };
  return { _record: 'debt', TIN: ssn, ...action, 'TRACE-NUMBER': `T${trace}` };
}

/** A value that was never known, as in a loaded debt, is assumed to be at TOP already. */
function differs<T>(before: T | undefined, after: T | undefined): after is T {
  return before !== undefined && after !== undefined && !isDeepStrictEqual(before, after);
}
