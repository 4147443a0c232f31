import { defineFormat, digits, group, number, record, text } from '#sdk/format';
import { sampleRelations } from '../samples.js';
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
