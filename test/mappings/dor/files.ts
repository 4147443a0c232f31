/** Records and tables for DOR's mappings, laid out by the documents' columns. Amounts are in cents. */
import { line } from '../crs/records.js';
import { fileOf } from '../shared/debt-files.js';

export const JANE = '219090001';
export const RAY = '219090002';

const digits = (value: number, width: number) => String(Math.abs(value)).padStart(width, '0');
const signed = (cents: number, whole: number) =>
  `${cents < 0 ? '-' : '+'}${digits(Math.trunc(cents / 100), whole)}.${digits(cents % 100, 2)}`;

export function intercept({
  type = 'I',
  agency = '1234',
  id = '500000001',
  ssn = JANE,
  last = 'DOE',
  first = 'JANE',
  program = 'FS',
  cents = 300_00 as number | string,
  effective = '20260112',
  notice = '20260116',
  appeal = '',
} = {}) {
  const amount = typeof cents === 'string' ? cents : digits(cents, 9);
  return line(110, {
    1: type + agency + id,
    18: ssn + last,
    42: first,
    52: program,
    56: `${amount}00500`,
    70: effective,
    78: notice,
    86: appeal,
  });
}

export function obligation({
  id = 'A',
  ssn = JANE,
  cents = 500_00,
  began = '20230101',
  type = '202',
  stamp = '',
} = {}) {
  return line(364, { 1: ssn, 10: id, 95: signed(cents, 8), 198: began, 292: type, 349: stamp });
}

export function relation({ id = 'A', ssn = JANE, notResponsible = '', stamp = '' } = {}) {
  return line(93, { 1: ssn, 10: id, 47: notResponsible, 78: stamp });
}

export function client({ ssn = JANE, cents = 500_00 as number | string, stamp = '' } = {}) {
  const balance = typeof cents === 'string' ? cents : signed(cents, 9);
  return line(338, { 1: ssn, 39: 'DOE, JANE', 182: balance, 257: signed(0, 11), 323: stamp });
}

const CLAIM = {
  debtId: '41',
  lineItem: '',
  ssn: JANE,
  personId: 'P1',
  lastName: 'Doe',
  firstName: 'Jane',
  program: 'FS',
  claimType: 'IHE',
  status: 'CO',
  balance: '500.00',
  established: '2023-01-01',
  delinquentSince: '2024-01-01',
  dorFlag: '',
  lastRecoupment: '',
  paidLast60Days: '',
  dunningNotices: '3',
  stopReason: '',
  asOf: '',
};

export type Claim = Partial<typeof CLAIM>;

export function claimsTable(claims: readonly Claim[]) {
  return fileOf(
    [Object.keys(CLAIM), ...claims.map((claim) => Object.values({ ...CLAIM, ...claim }))].map(String),
  );
}
