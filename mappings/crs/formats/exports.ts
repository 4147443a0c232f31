/** The exports of CRS's own data. That of the clients is in clients.ts. */
import { defineFormat, digits, filler, group, number, record, text } from '#sdk/format';
import { sampleObligations, sampleRelations, sampleSspsDetail, sampleTransactions } from '../samples.js';
import { ASSUMED, CRS_FORMAT, day, personal } from './conventions.js';

const relationRecord = record(
  'relation',
  [
    text('WS-COB-SSN', 9, personal),
    text('WS-COB-OBL-ID', 13),
    text('WS-COB-TRACKED-IND', 1),
    text('WS-COB-STAT-CD-IND', 1),
    text('WS-COB-TYP-REA-PRI', 3),
    day('WS-COB-OCC-DATE'),
    day('WS-COB-SRVD-DATE'),
    text('WS-COB-STATUS-CODE', 3),
    text('WS-COB-NON-RESP', 1),
    text('WS-COB-OB-CAT', 1),
    text('WS-COB-CLI-DESIG', 1),
    number('WS-COB-AE-RECOUP', '+9(03).99'),
    day('WS-COB-REPAY-ESTAB-DATE'),
    number('WS-COB-REPAY-AMT', '+9(03).99'),
    text('WS-COB-FTROP-IND', 1),
    group('WS-COB-FTROP-CCYY', [digits('WS-COB-FTROP-CC', 2), digits('WS-COB-FTROP-YY', 2)]),
    text('WS-COB-FTROP-CERT-FLAG', 1),
    group('WS-COB-DATE-TIME-STAMP', [day('WS-COB-DATE-STAMP'), text('WS-COB-TIME-STAMP', 8)]),
  ],
  // CRS never leaves an amount blank, so a line that ends before the last one was cut.
  { shortest: 71 },
);

export const crsRelations = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.relations',
  title: 'Relations between clients and obligations, exported by CRS (DI-17, DI-23)',
  assumptions: [
    ASSUMED.form,
    ASSUMED.dates,
    ASSUMED.extract,
    'The document repeats the file name of the clients export here. The name is taken to be Daily-CLIOBL.TXT.',
    'Y in WS-COB-FTROP-CERT-FLAG means certified for the Treasury Offset Program.',
  ],
  datasetName: 'Daily-CLIOBL.TXT',
  records: [relationRecord],
  sample: sampleRelations,
});

const AMOUNT = '+9(8).99';

export const obligationRecord = record(
  'obligation',
  [
    text('WS-OBL-SSN', 9, personal),
    text('WS-OBL-ID', 13),
    digits('WS-OBL-ORIG-CSO', 3),
    text('WS-OBL-ORIG-PROGRAM', 1),
    group('WS-OBL-INDICATORS', [
      digits('WS-OBL-LIEN', 2),
      text('WS-OBL-INT-ACC', 1),
      text('WS-OBL-FIP', 1),
      text('WS-OBL-RECOUPABLE', 1),
      text('WS-OBL-REPAY-REQD', 1),
      text('WS-OBL-MEDICAL', 1),
      text('WS-OBL-ERP', 1),
    ]),
    number('WS-OBL-ORIG-AMT', AMOUNT),
    number('WS-OBL-PRIN-BAL', AMOUNT),
    number('WS-OBL-INT-BAL', AMOUNT),
    number('WS-OBL-INT-PD', AMOUNT),
    number('WS-OBL-WRITE-OFF-AMT', AMOUNT),
    number('WS-OBL-CUR-BAL', AMOUNT),
    number('WS-OBL-BEG-MO-BAL', AMOUNT),
    number('WS-OBL-BEG-QA-BAL', AMOUNT),
    number('WS-OBL-BEG-YR-BAL', AMOUNT),
    group('WS-OBL-AGING', [
      number('WS-OBL-30-DAYS', AMOUNT),
      number('WS-OBL-60-DAYS', AMOUNT),
      number('WS-OBL-90-DAYS', AMOUNT),
      number('WS-OBL-120-PLUS', AMOUNT),
    ]),
    text('WS-OBL-ACES-PGM-CODE', 2),
    text('WS-OBL-ACES-PGM-TYPE', 1),
    text('WS-OBL-ACES-MED-CVRG', 3),
    text('WS-OBL-FIN-RESP-ERROR', 1),
    day('WS-OBL-BEG-DATE'),
    day('WS-OBL-END-DATE'),
    day('WS-OBL-LAST-PAY-DATE'),
    day('WS-OBL-OVERPAY-LETTER'),
    day('WS-OBL-ENTERED-DATE'),
    day('WS-OBL-ZERO-DATE'),
    text('WS-OBL-FOLDER-NAME', 40, personal),
    text('WS-OBL-SOL-DATE', 6),
    group('WS-OBL-CODES', [text('WS-OBL-TYPE', 3), text('WS-OBL-REASON', 3), text('WS-OBL-SERV', 4)]),
    group('WS-OBL-PROJ-CODES', [
      text('WS-OBL-PROJ-1', 3),
      text('WS-OBL-PROJ-2', 3),
      text('WS-OBL-PROJ-3', 3),
      text('WS-OBL-PROJ-4', 3),
      text('WS-OBL-PROJ-5', 3),
    ]),
    text('WS-OBL-WRITE-OFF', 3),
    text('WS-OBL-DEDUCT', 2),
    text('WS-OBL-MAX-CLI-DESIG', 1),
    group('WS-OBL-TRCK', [
      text('WS-OBL-TRK-CUST-ID', 4),
      day('WS-OBL-TRK-DATE'),
      text('WS-OBL-TRK-TIME', 8),
      text('WS-OBL-TRK-TXN', 6),
    ]),
    group('WS-OBL-DATE-TIME-STAMP', [day('WS-OBL-DATE-STAMP'), text('WS-OBL-TIME-STAMP', 8)]),
  ],
  // CRS never leaves an amount blank, so a line that ends before the last one was cut.
  { shortest: 190 },
);

export const crsObligations = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.obligations',
  title: 'Obligations exported by CRS (DI-19, DI-25)',
  assumptions: [ASSUMED.form, ASSUMED.dates, ASSUMED.extract, 'WS-OBL-SSN is that of the primary client.'],
  datasetName: 'Daily-OBLIGATIONS.TXT',
  amount: 'WS-OBL-CUR-BAL',
  records: [obligationRecord],
  sample: sampleObligations,
});

const sspsDetailRecord = record(
  'detail',
  [
    text('WS-OBAC-OBLIGATION-ID', 13),
    text('WS-OBAC-SERVICE-CODE', 5),
    text('WS-OBAC-SOURCE-OF-FUNDS', 1),
    text('WS-OBAC-SERVICE-REASON', 2),
    text('WS-OBAC-ORG-INDEX', 4),
    number('WS-OBAC-OBL-AMOUNT', '+9(08).99'),
    filler(4),
    group('WS-SSP-DATE-TIME-STAMP', [day('WS-SSP-SYS-DATE'), text('WS-SSP-SYS-TIME', 8)]),
  ],
  // CRS never leaves the amount blank, so a line that ends before it was cut.
  { shortest: 37 },
);

export const crsSspsDetail = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.ssps-detail',
  title: 'SSPS account codes of obligations, exported by CRS (DI-20, DI-26)',
  assumptions: [ASSUMED.form, ASSUMED.dates, ASSUMED.extract],
  datasetName: 'Daily-SSPS-Detail.TXT',
  amount: 'WS-OBAC-OBL-AMOUNT',
  records: [sspsDetailRecord],
  sample: sampleSspsDetail,
});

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
