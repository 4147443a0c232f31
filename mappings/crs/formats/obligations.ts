import { defineFormat, digits, group, number, record, text } from '#sdk/format';
import { sampleObligations } from '../samples.js';
import { ASSUMED, CRS_FORMAT, day, personal } from './conventions.js';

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
