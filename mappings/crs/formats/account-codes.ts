import { defineFormat, digits, record, text } from '#sdk/format';
import { sampleAccountCodes } from '../samples.js';
import { ASSUMED, CRS_FORMAT, day } from './conventions.js';

const accountCodeRecord = record('code', [
  digits('ROW-ID', 6),
  text('SERVICE-CODE', 5),
  text('REASON-CODE', 2),
  text('SOURCE-OF-FUNDS', 1),
  day('EFF-BGN-DATE'),
  day('EFF-END-DATE'),
  text('FUND', 3),
  text('APPN', 3),
  text('PROGIDX', 5),
  text('SO', 2),
  text('SSO', 4),
  text('ALLOC', 4),
]);

export const crsAccountCodes = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.account-codes',
  title: 'History of account codes, from SSPS to CRS (DI-09)',
  assumptions: [ASSUMED.form, ASSUMED.dates, ASSUMED.unnamed],
  datasetName: 'SSPS-ACCOUNT-CODES.TXT',
  records: [accountCodeRecord],
  sample: sampleAccountCodes,
});
