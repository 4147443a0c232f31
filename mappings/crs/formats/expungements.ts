import { constant, defineFormat, filler, group, number, record, text } from '#sdk/format';
import { sampleExpungements } from '../samples.js';
import { ASSUMED, CRS_FORMAT, day, numericDay, personal } from './conventions.js';

const expungementHeader = record(
  'header',
  [
    constant('HEADER-RECORD-TYPE', 'HD'),
    filler(10),
    day('HEADER-RUN-DATE'),
    text('HEADER-RUN-TIME', 8),
    filler(66),
  ],
  { role: 'header', when: { field: 'HEADER-RECORD-TYPE', oneOf: ['HD'] } },
);

const expungementDetail = record(
  'detail',
  [
    constant('DETAIL-RECORD-TYPE', 'DT'),
    group('DETAIL-ACES-CLIENT-ID', [
      text('DETAIL-ACES-ID-1', 3, personal),
      text('DETAIL-ACES-ID-2', 3, personal),
      text('DETAIL-ACES-ID-3', 3, personal),
    ]),
    text('DETAIL-FIRST-NAME', 15, personal),
    text('DETAIL-MIDDLE', 1, personal),
    text('DETAIL-LAST-NAME', 25, personal),
    text('DETAIL-AU-ID', 9),
    group('DETAIL-SSN', [
      text('DETAIL-SSN-1', 3, personal),
      text('DETAIL-SSN-2', 2, personal),
      text('DETAIL-SSN-3', 4, personal),
    ]),
    { ...filler(8), initial: '00000000' },
    number('DETAIL-AMOUNT-EXPUNGED', 'S9(05)V99', { required: true }),
    text('DETAIL-FUNDING-SOURCE', 1),
    numericDay('DETAIL-EXPUNGING-DATE'),
  ],
  { when: { field: 'DETAIL-RECORD-TYPE', oneOf: ['DT'] } },
);

const expungementTrailer = record(
  'trailer',
  [
    constant('TRAILER-RECORD-TYPE', 'TR'),
    filler(10),
    day('TRAILER-RUN-DATE'),
    text('TRAILER-RUN-TIME', 8),
    number('TRAILER-RECORD-COUNT', '9(06)'),
    number('TRAILER-EXPUNGED-AMOUNT', '9(09)V99'),
    filler(49),
  ],
  { role: 'trailer', when: { field: 'TRAILER-RECORD-TYPE', oneOf: ['TR'] } },
);

export const crsExpungements = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.expungements',
  title: 'Expunged EBT benefits, from ACES to CRS (DI-03)',
  assumptions: [
    ASSUMED.form,
    ASSUMED.dates,
    ASSUMED.internalName,
    'The document gives no record type values. They are taken to be HD, DT and TR.',
    'The trailer counts the detail records only. Its amount is their net, without a sign.',
    'The three parts of DETAIL-ACES-CLIENT-ID are one id of nine characters, as in the other interfaces.',
    'The numeric filler in a detail record is written as zeros, and may hold anything when read.',
  ],
  datasetName: 'EXP-TRAN',
  amount: 'DETAIL-AMOUNT-EXPUNGED',
  movesMoney: true,
  records: [expungementHeader, expungementDetail, expungementTrailer],
  controls: [
    { record: 'trailer', field: 'TRAILER-RECORD-COUNT' },
    { record: 'trailer', field: 'TRAILER-EXPUNGED-AMOUNT', sum: 'DETAIL-AMOUNT-EXPUNGED', unsigned: true },
  ],
  sample: sampleExpungements,
});
