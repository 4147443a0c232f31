import { constant, defineFormat, digits, filler, group, number, record, repeat, text } from '#sdk/format';
import { sampleRecoupments } from '../samples.js';
import { ASSUMED, CRS_FORMAT, day, personal } from './conventions.js';

const TYPE = 'ARMS-RECOUP-INFO-REC-TYPE-CD';
const AMOUNT = 'ARMS-RECOUP-INFO-RECOUP-AMT';

const transaction = [
  digits('ARMS-RECOUP-INFO-AU-ID', 9),
  digits('ARMS-RECOUP-CSO', 3),
  text('ARMS-RECOUP-INFO-PGM-CD', 2),
  text('ARMS-RECOUP-INFO-PGM-TYPE', 1),
  text('ARMS-RECOUP-INFO-MED-GR-CD', 3),
  text('ARMS-RECOUP-INFO-ISS-NUM', 10),
  group('ARMS-RECOUP-INFO-BNFT-DT', [
    digits('ARMS-RECOUP-INFO-BNFT-CC', 2),
    group('ARMS-RECOUP-INFO-YYMM', [
      digits('ARMS-RECOUP-INFO-BNFT-YY', 2),
      digits('ARMS-RECOUP-INFO-BNFT-MM', 2),
    ]),
    digits('ARMS-RECOUP-INFO-BNFT-DD', 2),
  ]),
  number('ARMS-RECOUP-INFO-PMT-STD-AMT', '9(07)V99'),
  group('ARMS-RECOUP-INFO-AUTH-PYE-NAME', [
    text('ARMS-RECOUP-INFO-LAST-NAME', 19, personal),
    text('ARMS-RECOUP-INFO-FIRST-INIT', 1, personal),
  ]),
  repeat('ARMS-RECOUP-INFORMATION', 2, [text('ARMS-RECOUP-INFO-RECOUP-CD', 2), number(AMOUNT, '9(07)V99')]),
  repeat('ARMS-RECOUP-INFO-CL-DATA', 10, [
    digits('ARMS-RECOUP-INFO-CL-ID', 9, personal),
    text('ARMS-RECOUP-INFO-SSN', 9, personal),
  ]),
] as const;

const recoupmentRecord = record('recoupment', [constant(TYPE, 'R'), ...transaction], {
  when: { field: TYPE, oneOf: ['R'] },
});

const cancelRecord = record('cancel', [constant(TYPE, 'C'), ...transaction], {
  when: { field: TYPE, oneOf: ['C'] },
});

const summaryRecord = record(
  'summary',
  [
    constant('ARMS-RECOUP-SUM-REC-TYPE-CD', 'S'),
    day('ARMS-RECOUP-SUM-PROCES-DT'),
    number('ARMS-RECOUP-SUM-TOT-CANCEL-AMT', 'S9(09)V99'),
    number('ARMS-RECOUP-SUM-TOT-RECOUP-AMT', 'S9(09)V99'),
    number('ARMS-RECOUP-SUM-PROCES-REC-CNT', '9(07)'),
    filler(230),
  ],
  { role: 'trailer', when: { field: 'ARMS-RECOUP-SUM-REC-TYPE-CD', oneOf: ['S'] } },
);

export const crsRecoupments = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.recoupments',
  title: 'Deductions from benefits, from ACES to CRS (DI-02, DI-05)',
  assumptions: [
    ASSUMED.form,
    ASSUMED.dates,
    ASSUMED.summary,
    'The summary totals both amounts of each record, for recoupments and cancellations apart. Both totals are positive.',
    'The dataset name is that of the daily file. The monthly one is DSHS300.RBFTE.DMJ4340M.P43400.',
  ],
  datasetName: 'DSHS300.RBFTE.DMJ4340A.P43400',
  amount: AMOUNT,
  movesMoney: true,
  records: [recoupmentRecord, cancelRecord, summaryRecord],
  controls: [
    { record: 'summary', field: 'ARMS-RECOUP-SUM-TOT-CANCEL-AMT', of: ['cancel'], sum: AMOUNT },
    { record: 'summary', field: 'ARMS-RECOUP-SUM-TOT-RECOUP-AMT', of: ['recoupment'], sum: AMOUNT },
    { record: 'summary', field: 'ARMS-RECOUP-SUM-PROCES-REC-CNT' },
  ],
  sample: sampleRecoupments,
});
