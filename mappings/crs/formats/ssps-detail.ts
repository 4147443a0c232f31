import { defineFormat, filler, group, number, record, text } from '#sdk/format';
import { sampleSspsDetail } from '../samples.js';
import { ASSUMED, CRS_FORMAT, day } from './conventions.js';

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
