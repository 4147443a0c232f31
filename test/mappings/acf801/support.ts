import { acf801 } from '../../../mappings/acf801/formats/submission.js';
import { checkWithReports, each, place, rowOf, type Elements } from '../shared/federal/support.js';

export const NOW = '2012-06-08T15:10:00';

const WIDTHS = {
  family: { 1: 6, 2: 15, 3: 9, 4: 5, 5: 1, 6: 1, 7: 4, 8: 6, 9: 5, ...each(10, 15, 1), 16: 2 },
  child: { 17: 9, ...each(18, 24, 1), 25: 6 },
  setting: { 26: 2, 27: 4, 28: 3 },
};

/** A single working parent, with one child at a center. Nothing in it is wrong in any period. */
const CASE: Elements = {
  ...{ ...each(10, 15, '0'), ...each(18, 23, '0') },
  ...{
    1: '200704',
    2: '000000000000001',
    3: '212345678',
    4: '24003',
    5: '1',
    6: '1',
    7: '0050',
    8: '199801',
  },
  ...{ 9: '01500', 10: '1', 16: '04', 21: '1', 24: '1', 25: '199712', 26: '04', 27: '0300', 28: '120' },
};

export const F = (changes: Elements = {}) => `F${place(WIDTHS.family, { ...CASE, ...changes })}`;
export const C = (changes: Elements = {}) => `C${place(WIDTHS.child, { ...CASE, ...changes })}`;
export const S = (changes: Elements = {}) => `S${place(WIDTHS.setting, { ...CASE, ...changes })}`;
export const family = (changes: Elements = {}) => F(changes) + C(changes) + S(changes);
export const caseRow = (changes: Elements = {}) =>
  rowOf({ ...WIDTHS.family, ...WIDTHS.child, ...WIDTHS.setting }, { ...CASE, ...changes });

export const M = (families: number, period = '200704', contact = '####') =>
  `M${period}${String(families).padStart(7, '0')}0000000${contact}`;
export const month = (...records: string[]) => `${records.map((record) => `${record}$\r\n`).join('')}&\r\n`;
export const april = (...families: string[]) => month(M(families.length), ...families);

export const assess = (file: string | Uint8Array, settings = {}) =>
  checkWithReports(acf801, file, { now: NOW, settings });
