import { defineFormat, digits, record, type FieldOptions, type Issue } from '#sdk/format';
import { SAMPLE_RUN_DAY, sampleChildrenOn } from '../samples.js';
import { day, SSPS_FORMAT, typed, YES_OR_NO } from './conventions.js';

const required = true;
const personal = true;

const staffCode: FieldOptions = {
  zeroFilledTo: 3,
  rules: [{ pattern: '[A-Za-z0-9]{1,3}', called: 'at most 3 letters or digits' }],
};

const childRecord = record(
  'child',
  [
    day('RUN-DATE', 'CREATION DATE', { required }),
    typed('CASE-NO', 10, 'CWA CASE NUMBER', {
      personal,
      rules: [{ pattern: '[Ss]\\d+', called: 'S and digits' }],
    }),
    typed('CASE-NAME', 28, 'CWA CASE NAME', { personal }),
    typed('CASE-RESP-LOCAL-OFFICE', 3, 'CWA LOCAL OFFICE'),
    typed('CASE-RESP-UNIT', 5, 'CWA LOCAL UNIT', staffCode),
    typed('CASE-RESP-WORKER', 5, 'CWA LOCAL WORKER', staffCode),
    typed('CHILD-LAST-NAME', 17, 'LAST NAME', { required, personal }),
    typed('CHILD-FIRST-NAME', 10, 'FIRST NAME', { personal }),
    typed('CHILD-MIDINIT', 1, 'CHILD MIDDLE INITIAL', { personal }),
    day('CHILD-DOB', 'CHILD DATE OF BIRTH', { personal }),
    typed('CHILD-CIN', 8, 'CIN', { personal }),
    typed('CHILD-SEX', 1, 'GENDER', { personal, oneOf: ['M', 'F'] }),
    typed('AUTH-AGCY', 3, 'CCRS CONTRACT AGENCY CODE', { required }),
    day('AGCY-PLACEMNT-DATE', 'AGENCY PLACEMENT DATE'),
    typed('CHILD-ID', 10, 'INTERNAL AGENCY CHILD ID', { personal }),
    digits('DISTRICT', 2),
    typed('MINOR-CHILD-IND', 1, 'MINOR CHILD INDICATOR', { oneOf: YES_OR_NO }),
    typed('AGCY-UNIT', 3, 'UNIT (AGENCY)', staffCode),
    typed('AGCY-WORKER', 3, 'WORKER (AGENCY)', staffCode),
    day('CID', 'CASE INITIATION DATE'),
  ],
  {
    check(child): Issue[] {
      const placed = child['AGCY-PLACEMNT-DATE'];
      if (placed === '' || placed >= child['CHILD-DOB']) return [];
      return [
        {
          severity: 'warning',
          code: 'date-order',
          field: 'AGCY-PLACEMNT-DATE',
          message: 'is before CHILD-DOB',
        },
      ];
    },
  },
);

export const democ = defineFormat({
  ...SSPS_FORMAT,
  id: 'ssps.democ',
  title: 'NYC SSPS child demographic file',
  assumptions: [
    'CASE-RESP-UNIT and CASE-RESP-WORKER are five columns wide in the file and hold at most three characters.',
    'A unit or worker code of one or two digits has lost its leading zeros to the spreadsheet, and gets them back.',
    'The document marks no column as required. RUN-DATE, CHILD-LAST-NAME and AUTH-AGCY are taken to be.',
  ],
  datasetName: 'DEMOC-Formatted.txt',
  sheet: 'DEMOC',
  records: [childRecord],
  sample: sampleChildrenOn(SAMPLE_RUN_DAY),
});
