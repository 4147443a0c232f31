import type { Columns } from '../../../src/table/model/columns.js';
import { openTable } from '../../../src/table/model/open.js';
import { line } from '../crs/records.js';

/** Files laid out by the documents' columns, and not by our own writer. Amounts are in cents. */

export const fileOf = (lines: readonly string[]) => lines.map((text) => `${text}\r\n`).join('');
export const linesOf = (text: string) => text.split('\r\n').slice(0, -1);
export const columns = (text: string, first: number, last = first) => text.slice(first - 1, last).trimEnd();
const zeroFilled = (value: number, width: number) => String(value).padStart(width, '0');

function signed(cents: number, whole: number) {
  const digits = zeroFilled(Math.abs(cents), whole + 2);
  return `${cents < 0 ? '-' : '+'}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

const ACCOUNT = {
  id: '004100200101',
  ssn: '219090001',
  cents: 500_00 as number | string,
  type: '202',
  reason: '250',
  began: '20230101',
  stamp: '20260301',
  relationStamp: '',
  certified: 'Y',
  served: '20240115',
  born: '19800214',
  name: 'DOE, JANE K',
  street: '12 OAK ST',
  street2: '',
  city: 'TACOMA',
  state: 'WA',
  zip: '98402',
};

/** A client with one obligation. */
export type Account = Partial<typeof ACCOUNT>;

export function extracts(accounts: readonly Account[]) {
  const full = accounts.map((account) => ({ ...ACCOUNT, ...account }));
  return {
    clients: fileOf(
      full.map(({ ssn, born, name, street, street2, city, state, zip }) =>
        line(338, {
          ...{ 1: ssn, 19: born, 39: name, 79: street, 103: street2, 127: city, 142: state, 145: zip },
          ...{ 182: signed(0, 9), 257: signed(0, 11) },
        }),
      ),
    ),
    obligations: fileOf(
      full.map(({ ssn, id, cents, began, type, reason, stamp }) => {
        const balance = typeof cents === 'string' ? cents : signed(cents, 8);
        return line(364, { 1: ssn, 10: id, 95: balance, 198: began, 292: type + reason, 349: stamp });
      }),
    ),
    relations: fileOf(
      full.map(({ ssn, id, served, certified, relationStamp }) =>
        line(93, { 1: ssn, 10: id, 36: served, 77: certified, 78: relationStamp }),
      ),
    ),
  };
}

export function offset({
  type = '1',
  id = ACCOUNT.id,
  ssn = ACCOUNT.ssn,
  cents = 100_00,
  date = '20260304',
  cycle = '202610',
  trace = '100000001',
  fee = '01700',
  last = 'DOE',
  site = 'FSWA',
} = {}) {
  return line(250, {
    ...{ 1: `${type}${site}0${ssn}${zeroFilled(cents, 12)}`, 28: type === '1' ? '00001' : '20261F' },
    ...{ 34: last, 54: 'JANE', 69: id, 199: `${cycle}${date}2026${trace}`, 237: fee, 249: 'FS' },
  });
}

export const reversal = (given: Parameters<typeof offset>[0] = {}) => offset({ ...given, type: '0' });

/** A line of CRS's posted transactions. A payment is below zero. */
export function transaction({
  id = ACCOUNT.id,
  cents = -30_00,
  description = 'CHECK',
  date = '',
  stamp = '20260306',
}) {
  return line(129, { 1: id, 27: description.slice(0, 25), 56: signed(cents, 8), 68: date, 114: stamp });
}

export function intercept({
  type = 'I',
  reference = '500000001',
  ssn = ACCOUNT.ssn,
  program = 'FS',
  cents = 100_00,
  notice = '20260116',
  appeal = '',
} = {}) {
  return line(110, {
    ...{ 1: `${type}1234${reference}`, 18: `${ssn}DOE`, 42: 'JANE', 52: program },
    ...{ 56: `${zeroFilled(cents, 9)}00500`, 70: '20260112', 78: notice, 86: appeal },
  });
}

/** Each line of a cash file, as `CR count total` or `type flag amount obligation`. */
export function cashLines(text: string) {
  return linesOf(text).map((cash) =>
    columns(cash, 7, 8) === 'CR'
      ? `CR ${Number(columns(cash, 12, 16))} ${Number(columns(cash, 17, 29))}`
      : `${columns(cash, 87, 90)} ${Number(columns(cash, 91, 101))} ${columns(cash, 102, 114)}`,
  );
}

export async function tableRows<C extends Columns>(path: string, wanted: C) {
  const table = await openTable(path, {});
  try {
    return Array.from(table.rows(wanted), ({ values }) => values);
  } finally {
    table.close();
  }
}

export async function worklist<C extends Columns>(
  { reports }: { reports: readonly { name: string; path: string }[] },
  name: string,
  wanted: C,
) {
  const report = reports.find((each) => each.name === `${name}.xlsx`);
  return report ? tableRows(report.path, wanted) : [];
}

/** Each record of an update, as its action and type, with its status or amount. */
export function actions(text: string) {
  return linesOf(text).map((record) => {
    const isDebt = columns(record, 36) === '1';
    const said = isDebt ? [columns(record, 132, 133), Number(columns(record, 135, 146))] : [];
    return [columns(record, 35, 36), ...said].filter(Boolean).join(' ');
  });
}

export const TOP_SETTINGS = { agencyId: 'FS', siteId: 'WA', debtType: 'FS' };
