import { defineFormat, digits, number, record } from '#sdk/format';
import { checkBilling, ROSTER_TYPES } from './billing.js';
import { day, SSPS_FORMAT, typed, YES_OR_NO } from './conventions.js';
import { sampleMovements } from './samples.js';

const [required, personal] = [true, true];

export const movementRecord = record(
  'movement',
  [
    typed('AUTH-AGCY', 3, 'CCRS CONTRACT AGENCY CODE', { required }),
    day('RUN-DATE', 'CREATION DATE', { required }),
    typed('REC-TYPE', 1, 'ROSTER TYPE', { required, oneOf: Object.keys(ROSTER_TYPES) }),
    typed('CHILD-ID', 10, 'INTERNAL AGENCY CHILD ID', { personal }),
    typed('FACILITY-ID', 8, 'CCRS FACILITY ID'),
    typed('LOD', 2, 'LEVEL OF DIFFICULTY', { oneOf: ['1', '2', '3'] }),
    day('FROM-DT', 'BILLABLE PERIOD OF SERVICE FROM', { required }),
    day('TO-DT', 'BILLABLE PERIOD OF SERVICE TO', { required }),
    day('PLACEMNT-DATE', 'FACILITY PLACEMENT DATE'),
    typed('AGCY-STATUS', 3, 'AGENCY PLACEMENT STATUS', { oneOf: ['SP', 'TD', 'ACT', 'FD', 'RPL'] }),
    typed('EFBH', 1, 'EFBH PLACEMENT', { oneOf: YES_OR_NO }),
    typed('DRC-GE', 1, 'DRC / GE PLACEMENT', { oneOf: YES_OR_NO }),
    digits('DISTRICT', 2),
    typed('OCFS-JDPINS', 1, 'JD/PINS', { personal, oneOf: ['J', 'P', 'D'] }),
    typed('PROGRAM-TYPE', 30, 'PROGRAM'),
    number('ADMIN-RATE', '999.99', { headings: ['ADMINISTRATIVE RATE'] }),
    number('PASSTHRU', '999.99', { headings: ['PASS THROUGH RATE'] }),
    number('CLOTHING', '999.99', { headings: ['CLOTHING RATE'] }),
    number('CAREDAYS', '999'),
    number('AMOUNT', '99999.99'),
    typed('FOSTER-PARENT-NAME', 28, 'FOSTER PARENT', { personal }),
  ],
  { check: checkBilling },
);

export const movec = defineFormat({
  ...SSPS_FORMAT,
  id: 'ssps.movec',
  title: 'NYC SSPS child movement file',
  assumptions: [
    "The document's two lists of codes differ, so both are taken: OCFS-JDPINS is J, P, D or blank, and REC-TYPE may be T.",
    'Rates and the amount are zero-filled, with the point written.',
    'The amount is the sum of the three daily rates, times the care days.',
    'Type T is not explained. Like an adjustment, it may bill the whole period or nothing.',
    'PROGRAM-TYPE is not checked, since its table is not in the document.',
    'The document marks no column as required. AUTH-AGCY, RUN-DATE, REC-TYPE and the period are taken to be.',
  ],
  datasetName: 'MOVEC-Formatted.txt',
  sheet: 'MOVEC',
  amount: 'AMOUNT',
  movesMoney: true,
  records: [movementRecord],
  sample: sampleMovements,
});
