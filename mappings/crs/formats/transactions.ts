import { defineFormat, digits, group, number, record, text } from '#sdk/format';
import { sampleTransactions } from '../samples.js';
import { ASSUMED, CRS_FORMAT, day, personal } from './conventions.js';

const transactionRecord = record(
  'transaction',
  [
    text('WS-POS-IDENT', 13, personal),
    day('WS-POS-BATCH-DATE'),
    group('WS-POS-BATCH', [text('WS-POS-BATCH-TYPE', 1), digits('WS-POS-BATCH-NUM', 4)]),
    text('WS-POS-DESC', 25, personal),
    text('WS-POS-LINE-ITEM', 4),
    number('WS-POS-AMOUNT', '+9(8).99'),
    day('WS-POS-TRANS-DATE'),
    day('WS-POS-INPUT-DATE'),
    text('WS-POS-TYPE', 3),
    text('WS-POS-DUP-TXN', 1),
    text('WS-POS-TRCK', 26),
    group('WS-POS-DATE-TIME-STAMP', [day('WS-POS-SYS-DATE'), text('WS-POS-SYS-TIME', 8)]),
  ],
  // CRS never leaves the amount blank, so a line that ends before it was cut.
  { shortest: 67 },
);

export const crsTransactions = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.transactions',
  title: 'Posted transactions, exported by CRS (DI-21, DI-27)',
  assumptions: [
    ASSUMED.form,
    ASSUMED.dates,
    ASSUMED.extract,
    'WS-POS-IDENT may be an SSN and WS-POS-DESC may name a person, so both are masked.',
  ],
  datasetName: 'Daily-Transactions.TXT',
  amount: 'WS-POS-AMOUNT',
  records: [transactionRecord],
  sample: sampleTransactions,
});
