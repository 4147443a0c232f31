import { each, place, rowOf, type Elements } from '../shared/federal/support.js';

export const NOW = '2001-05-10T16:15:00';

const widths = (width: number, ...numbers: number[]) => Object.fromEntries(numbers.map((n) => [n, width]));

const FOSTER_WIDTHS = {
  ...each(1, 66, 1),
  ...{
    ...widths(2, 1, 19, 24),
    ...widths(4, 45, 46, 50, 51),
    ...widths(5, 3, 66),
    ...widths(6, 2, 8, 52, 54),
  },
  ...{ ...widths(8, 5, 6, 18, 20, 21, 22, 23, 47, 48, 56, 57), 4: 12 },
};
const ADOPTION_WIDTHS = {
  ...each(1, 37, 1),
  ...{
    1: 2,
    3: 12,
    36: 5,
    ...widths(4, 16, 17, 23, 24),
    ...widths(6, 2, 5, 7, 25, 27),
    ...widths(8, 19, 20, 21),
  },
};

/** A five-year-old, removed five months before the period's end and living with a married couple. */
const FOSTER: Elements = {
  ...{ ...each(11, 15, '0'), ...each(26, 40, '0'), ...each(59, 65, '0') },
  ...{
    1: '18',
    2: '200103',
    3: '18097',
    4: '000000000001',
    6: '19960110',
    7: '1',
    8: '001000',
    9: '2',
    10: '2',
  },
  ...{ 16: '2', 17: '0', 18: '20001101', 19: '01', 21: '20001101', 22: '20001103', 23: '20001101', 24: '01' },
  ...{ 25: '2', 28: '1', 41: '3', 42: '2', 43: '1', 44: '3', 45: '1975', 49: '1', 50: '1960', 51: '1961' },
  ...{ 52: '000010', 53: '2', 54: '000010', 55: '2', 58: '0', 63: '1', 66: '00525' },
};

/** A five-year-old, adopted by a married couple who were the foster parents. */
const ADOPTION: Elements = {
  ...{ ...each(11, 15, '0'), ...each(29, 32, '0') },
  ...{
    1: '18',
    2: '200103',
    3: '000000000002',
    4: '1',
    5: '199601',
    6: '2',
    7: '000010',
    8: '2',
    9: '1',
    10: '2',
  },
  ...{ 16: '1975', 17: '1974', 18: '2', 19: '20000601', 20: '20000701', 21: '20010201', 22: '1' },
  ...{ 23: '1960', 24: '1961', 25: '000010', 26: '2', 27: '000010', 28: '2', 31: '1' },
  ...{ 33: '1', 34: '1', 35: '1', 36: '00400', 37: '1' },
};

export const foster = (changes: Elements = {}) => place(FOSTER_WIDTHS, { ...FOSTER, ...changes });
export const adoption = (changes: Elements = {}) => place(ADOPTION_WIDTHS, { ...ADOPTION, ...changes });
export const fosterRow = (changes: Elements = {}) =>
  rowOf(FOSTER_WIDTHS, { ...FOSTER, ...changes }, [8, 52, 54]);
export const adoptionRow = (changes: Elements = {}) =>
  rowOf(ADOPTION_WIDTHS, { ...ADOPTION, ...changes }, [7, 25, 27]);

const eight = (count = 0) => String(count).padStart(8, '0');

/** `ages` are counts by age, where 19 stands for over 18. */
export function summary(records: number, ages: Record<number, number> = { 5: records }, period = '200103') {
  return eight(records) + period + Array.from({ length: 20 }, (_, age) => eight(ages[age])).join('');
}

export const AGGREGATE = `18199503${'00000007'.repeat(20)}`;
export const FOOTNOTE = '%%18200103F41Trial home visits are undercounted.'.padEnd(253);

export const lines = (...records: string[]) => records.map((record) => `${record}\r\n`).join('');
export const fosterFile = (...children: string[]) => lines('@', summary(children.length), ...children);
export const adoptionFile = (...children: string[]) => lines('$', summary(children.length), ...children);
