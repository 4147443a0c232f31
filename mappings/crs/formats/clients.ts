import { defineFormat, digits, group, number, record, text, type ValuesIn } from '#sdk/format';
import { sampleClients } from '../samples.js';
import { ASSUMED, CRS_FORMAT, personal } from './conventions.js';

export const clientRecord = record(
  'client',
  [
    text('WS-CLI-SSN-NO', 9, personal),
    text('WS-CLI-ACES-CLI-ID', 9, personal),
    text('WS-CLI-DOB', 8, personal),
    text('WS-CLI-SEX', 1, personal),
    text('WS-CLI-RACE-ETHNIC', 3, personal),
    text('WS-CLI-LANGUAGE', 3),
    text('WS-CLI-DISABILITY', 3, personal),
    number('WS-CLI-NUM-IN-HOUSEHOLD', '9(02)'),
    text('WS-CLI-NAME-1', 40, personal),
    group('WS-ADDRESS-1', [
      text('WS-ADDR1-STREET-1', 24, personal),
      text('WS-ADDR1-STREET-2', 24, personal),
      text('WS-ADDR1-CITY', 15, personal),
      text('WS-ADDR1-STATE', 3),
      text('WS-ADDR1-ZIP', 10, personal),
    ]),
    text('WS-PA-OFF-ASST-DATE', 8),
    text('WS-FS-OFF-ASST-DATE', 8),
    text('WS-CLI-PHONE', 10, personal),
    text('WS-CLI-PHONE-IND', 1),
    number('WS-CLI-BAL-DUE', '+9(9).99', { required: true }),
    group('WS-CLI-FTROP', [
      text('WS-CLI-FTROP-IND', 1),
      group('WS-CLI-FTROP-CCYY', [digits('WS-CLI-FTROP-CC', 2), digits('WS-CLI-FTROP-YY', 2)]),
    ]),
    text('WS-CLI-LAST-ES-MAT-DATE', 8),
    text('WS-CLI-LAST-PAYMENT-DAT', 8),
    text('WS-CLI-SHELTER', 2),
    group('WS-CLI-PA-CFS-NUM', [text('WS-CLI-PA-ACES-NUM', 9, personal), text('WS-CLI-PA-ACES-FILL', 1)]),
    text('WS-CLI-PA-PGM-CODE', 2),
    text('WS-CLI-PA-PGM-TYPE', 1),
    digits('WS-CLI-PA-CSO', 3),
    group('WS-CLI-FS-CFS-NUM', [text('WS-CLI-FS-ACES-NUM', 9, personal), text('WS-CLI-FS-ACES-FILL', 1)]),
    text('WS-CLI-FS-PGM-CODE', 2),
    text('WS-CLI-FS-PGM-TYPE', 1),
    digits('WS-CLI-FS-CSO', 3),
    group('WS-CLI-INDICATORS', [
      text('WS-CLI-ES-MATCH', 1),
      text('WS-CLI-WGR', 1),
      text('WS-CLI-NO-INTERFACE', 1),
      number('WS-CLI-LIEN', '9(02)'),
      number('WS-CLI-FIP-OB', '9(02)'),
    ]),
    number('WS-CLI-TOT-CLI-BAL', '+9(11).99'),
    text('WS-CLI-CBR', 10),
    text('WS-CLI-MED-ACES-NUM', 9, personal),
    text('WS-MED-OFF-ASST-YYYYMM', 6),
    group('WS-CLI-TRCK', [
      text('WS-CLI-TRK-CUST-ID', 4),
      text('WS-CLI-TRK-DATE', 8),
      text('WS-CLI-TRK-TIME', 8),
      text('WS-CLI-TRK-TXN', 6),
    ]),
    group('WS-CLI-DATE-TIME-STAMP', [text('WS-CLI-DATE-STAMP', 8), text('WS-CLI-TIME-STAMP', 8)]),
  ],
  // CRS never leaves a number blank, so trimming cannot reach into WS-CLI-TOT-CLI-BAL.
  { shortest: 271 },
);

export type Client = ValuesIn<typeof clientRecord>;

/** Blanks and zeros are nobody's SSN. */
export function readSsn({ 'WS-CLI-SSN-NO': ssn }: Partial<Client>): string | undefined {
  return ssn && !/^0+$/.test(ssn) ? ssn : undefined;
}

export const crsClients = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.clients',
  title: 'CRS client extract (DI-18)',
  assumptions: [
    ASSUMED.form,
    'WS-CLI-NAME-1 is LAST, FIRST M. A final lone letter is the middle initial.',
    ASSUMED.extract,
  ],
  datasetName: 'Daily-CLIENTS.TXT',
  amount: 'WS-CLI-BAL-DUE',
  records: [clientRecord],
  sample: sampleClients,
});
