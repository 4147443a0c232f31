import {
  daysBetween,
  defineFormat,
  digits,
  formatCents,
  number,
  readDate,
  record,
  type Issue,
} from '#sdk/format';
import { checkServicePeriod } from '../rules/service-period.js';
import { SAMPLE_RUN_DAY, sampleMovementsOn } from '../samples.js';
import { day, DAY_PATTERN, SSPS_FORMAT, typed, YES_OR_NO } from './conventions.js';

/** For each roster type, whether its line bills the days of its period. */
const ROSTER_TYPES: Readonly<Record<string, 'always' | 'sometimes' | 'never'>> = {
  C: 'always', // current period
  R: 'always', // retroactive period
  D: 'always', // deletion of a period that was billed
  A: 'sometimes', // adjustment, where it changes the payment
  T: 'sometimes',
  W: 'never', // absent without leave
  H: 'never', // hospital days that are not payable
  V: 'never', // vacation days that are not allowed
  S: 'never', // away at school
  O: 'never', // suspended for another reason
};

type Billed = Readonly<
  Record<'REC-TYPE' | 'FROM-DT' | 'TO-DT', string> &
    Record<'ADMIN-RATE' | 'PASSTHRU' | 'CLOTHING' | 'CAREDAYS' | 'AMOUNT', bigint | null>
>;

function error(code: string, field: keyof Billed, message: string): Issue[] {
  return [{ severity: 'error', code, field, message }];
}

function checkCareDays(line: Billed): Issue[] {
  const from = readDate(line['FROM-DT'], DAY_PATTERN);
  const to = readDate(line['TO-DT'], DAY_PATTERN);
  const bills = ROSTER_TYPES[line['REC-TYPE']];
  if (!from || !to || !bills) return [];
  if (to < from) return error('date-order', 'TO-DT', 'is before FROM-DT');
  const period = BigInt(daysBetween(from, to) + 1);
  const days = line.CAREDAYS ?? 0n;
  if (days === 0n && bills !== 'always') return [];
  if (bills === 'never')
    return error('care-days', 'CAREDAYS', `is ${days}, but type ${line['REC-TYPE']} bills no days`);
  return days === period
    ? []
    : error(
        'care-days',
        'CAREDAYS',
        `is ${line.CAREDAYS ?? 'blank'}, but FROM-DT to TO-DT is ${period} days`,
      );
}

function checkAmount(line: Billed): Issue[] {
  const rate = (line['ADMIN-RATE'] ?? 0n) + (line.PASSTHRU ?? 0n) + (line.CLOTHING ?? 0n);
  const days = line.CAREDAYS ?? 0n;
  const amount = line.AMOUNT ?? 0n;
  if (amount === rate * days) return [];
  const expected = `${days} days at ${formatCents(rate)} come to ${formatCents(rate * days)}`;
  return error(
    'amount',
    'AMOUNT',
    `is ${line.AMOUNT === null ? 'blank' : formatCents(amount)}, but ${expected}`,
  );
}

const required = true;
const personal = true;

const movementRecord = record(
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
  {
    check(line) {
      // A check that looks at an unreadable cell is dropped whole, so the errors are kept apart from the warnings.
      const errors = [...checkCareDays(line), ...checkAmount(line)];
      return errors.length > 0 ? errors : checkServicePeriod(line);
    },
  },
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
  sample: sampleMovementsOn(SAMPLE_RUN_DAY),
});
