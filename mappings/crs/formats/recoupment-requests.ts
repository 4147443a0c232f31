import { constant, defineFormat, filler, group, number, record, text, type Values } from '#sdk/format';
import { sampleRecoupmentRequests } from '../samples.js';
import { ASSUMED, CRS_FORMAT, day, personal } from './conventions.js';

const TYPE = 'CRS-TO-ACES-REC-TYPE-CD';
/** Add, change, delete and rejection. */
const REQUEST_TYPES = ['A', 'C', 'D', 'R'];

const requestRecord = record(
  'request',
  [
    text(TYPE, 1, { required: true, oneOf: REQUEST_TYPES }),
    text('CRS-TO-ACES-RECOUP-AU-ID', 9),
    group('CRS-TO-ACES-RECOUP-CODE', [
      text('CRS-TO-ACES-RECOUP-CODE-OLD', 2),
      text('CRS-TO-ACES-RECOUP-CODE-NEW', 2),
    ]),
    number('CRS-TO-ACES-VOL-RECOUP-AMT', 'S9(06)V99'),
    text('CRS-TO-ACES-OBLIG-ID', 13),
    number('CRS-TO-ACES-OBLIG-AMT', 'S9(06)V99'),
    day('CRS-TO-ACES-ORIG-OP-LTR-DT'),
    text('CRS-TO-ACES-CL-ID', 9, personal),
    text('CRS-TO-ACES-ERROR-INDICATOR', 2),
    group('CRS-TO-ACES-FULL-CSO', [filler(1), text('CRS-TO-ACES-CSO', 2)]),
    text('CRS-TO-ACES-GRANT-NAME', 25, personal),
    text('CRS-TO-ACES-RESP-PARTY', 25, personal),
    text('CRS-TO-ACES-CLI-SSN', 9, personal),
    filler(8),
  ],
  { when: { field: TYPE, oneOf: REQUEST_TYPES } },
);

const summaryRecord = record(
  'summary',
  [
    constant('CRS-TO-ACES-SUMRY-REC-TYPE-CD', 'S'),
    day('CRS-TO-ACES-SUMRY-PRCS-DT'),
    number('CRS-TO-ACES-SUMRY-TTL-REC-CNT', '9(07)'),
    number('CRS-TO-ACES-SUMRY-ADD-CNT', '9(07)'),
    number('CRS-TO-ACES-SUMRY-CHNG-CNT', '9(07)'),
    number('CRS-TO-ACES-SUMRY-DEL-CNT', '9(07)'),
    filler(95),
  ],
  { role: 'trailer', when: { field: 'CRS-TO-ACES-SUMRY-REC-TYPE-CD', oneOf: ['S'] } },
);

function ofType(type: string): (request: Values) => bigint {
  return (request) => (request[TYPE] === type ? 1n : 0n);
}

export const crsRecoupmentRequests = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.recoupment-requests',
  title: 'Requests to start, change and stop deductions, from CRS to ACES (DI-06)',
  assumptions: [
    ASSUMED.form,
    ASSUMED.dates,
    ASSUMED.summary,
    'A rejection (type R) is in the total count, and in none of the other three.',
  ],
  datasetName: 'DSHS300.PROD.DMJ4350A.N43500',
  amount: 'CRS-TO-ACES-OBLIG-AMT',
  records: [requestRecord, summaryRecord],
  controls: [
    { record: 'summary', field: 'CRS-TO-ACES-SUMRY-TTL-REC-CNT' },
    { record: 'summary', field: 'CRS-TO-ACES-SUMRY-ADD-CNT', share: ofType('A') },
    { record: 'summary', field: 'CRS-TO-ACES-SUMRY-CHNG-CNT', share: ofType('C') },
    { record: 'summary', field: 'CRS-TO-ACES-SUMRY-DEL-CNT', share: ofType('D') },
  ],
  sample: sampleRecoupmentRequests,
});
