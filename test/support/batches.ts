import { constant, digits, filler, number } from '../../src/format/model/fields.js';
import { defineFormat, record } from '../../src/format/model/format.js';

const of = (code: string) => ({ when: { field: 'TYPE', oneOf: [code] } });

/** A file of batches, each under a header with its totals, and a trailer for the whole. */
export const batches = defineFormat({
  id: 'test.batches',
  title: 'Batches of payments',
  provenance: 'provisional',
  encoding: 'ascii',
  framing: 'lf',
  amount: 'AMOUNT',
  records: [
    record('batch', [constant('TYPE', 'B'), number('COUNT', '9(3)'), number('TOTAL', '9(3)V99')], {
      role: 'header',
      repeats: true,
      ...of('B'),
    }),
    record('payment', [constant('TYPE', 'P'), digits('ID', 3), number('AMOUNT', '9(3)V99')], {
      unique: ['ID'],
      ...of('P'),
    }),
    record('end', [constant('TYPE', 'T'), number('COUNT', '9(3)'), filler(5)], {
      role: 'trailer',
      ...of('T'),
    }),
  ],
  controls: [
    { record: 'batch', field: 'COUNT' },
    { record: 'batch', field: 'TOTAL', sum: 'AMOUNT' },
    { record: 'end', field: 'COUNT' },
  ],
});

export const lines = (...records: string[]) => records.map((line) => `${line.padEnd(9)}\n`).join('');
export const BALANCED = lines('B00200350', 'P00100100', 'P00200250', 'B00100005', 'P00300005', 'T003');
