/** What the MOVEC Reference Worksheet says of a line's dates and rates. SSPS may still load such a line, so these warn. */
import { addMonths, daysBetween, readDate, type Issue } from '#sdk/format';
import { DAY_PATTERN } from '../formats/conventions.js';

type Line = Readonly<
  Record<'REC-TYPE' | 'RUN-DATE' | 'FROM-DT' | 'TO-DT' | 'PLACEMNT-DATE' | 'EFBH', string> &
    Record<'ADMIN-RATE' | 'PASSTHRU' | 'CLOTHING' | 'CAREDAYS', bigint | null>
>;

interface Period {
  readonly from: string;
  readonly to: string;
}

/** The roster types of the current month: its billed days, and its suspensions. */
const CURRENT_TYPES = ['C', 'W', 'H', 'V', 'S', 'O'];
const DELETION = 'D';
const MOST_EMERGENCY_DAYS = 90;

const month = (day: string): string => day.slice(0, 7);

function warning(code: string, field: keyof Line, message: string): Issue[] {
  return [{ severity: 'warning', code, field, message }];
}

/** `undefined` for dates that are unreadable or in the wrong order, which are errors of their own. */
function readPeriod(line: Line): Period | undefined {
  const from = readDate(line['FROM-DT'], DAY_PATTERN);
  const to = readDate(line['TO-DT'], DAY_PATTERN);
  return from && to && from <= to ? { from, to } : undefined;
}

export function checkServicePeriod(line: Line): Issue[] {
  const period = readPeriod(line);
  if (!period) return [];
  return [
    ...checkMonth(line, period),
    ...checkPlacement(line, period),
    ...checkEmergencyStay(line, period),
    ...checkUnbilledRates(line),
  ];
}

function checkMonth(line: Line, { from, to }: Period): Issue[] {
  const runDay = readDate(line['RUN-DATE'], DAY_PATTERN);
  if (!runDay) return [];
  const current = month(addMonths(runDay, -1));
  const type = line['REC-TYPE'];
  if (CURRENT_TYPES.includes(type) && (month(from) !== current || month(to) !== current)) {
    const field = month(from) === current ? 'TO-DT' : 'FROM-DT';
    return warning(
      'service-month',
      field,
      `type ${type} is for the month before RUN-DATE, which is ${current}`,
    );
  }
  return month(to) > current
    ? warning('service-month', 'TO-DT', `is after ${current}, the last month that this roster can bill`)
    : [];
}

/** An earlier period may belong to an earlier stay at the same facility, so only the current one is compared. */
function checkPlacement(line: Line, { from }: Period): Issue[] {
  const placed = readDate(line['PLACEMNT-DATE'], DAY_PATTERN);
  return line['REC-TYPE'] === 'C' && placed && from < placed
    ? warning('date-order', 'FROM-DT', 'is before PLACEMNT-DATE')
    : [];
}

function checkEmergencyStay(line: Line, { from, to }: Period): Issue[] {
  if (line.EFBH !== 'Y' || line['REC-TYPE'] === DELETION) return [];
  const placed = readDate(line['PLACEMNT-DATE'], DAY_PATTERN);
  if (!placed)
    return warning('emergency-stay', 'PLACEMNT-DATE', 'is blank, so the length of the stay is unknown');
  const days = daysBetween(placed < from ? placed : from, to) + 1;
  if (days <= MOST_EMERGENCY_DAYS) return [];
  const message = `the stay has lasted ${days} days by TO-DT, and an emergency home is for ${MOST_EMERGENCY_DAYS} at most`;
  return warning('emergency-stay', 'EFBH', message);
}

function checkUnbilledRates(line: Line): Issue[] {
  if (line.CAREDAYS || ['C', 'R', DELETION].includes(line['REC-TYPE'])) return [];
  const rate = (['ADMIN-RATE', 'PASSTHRU', 'CLOTHING'] as const).find((field) => line[field]);
  return rate ? warning('unbilled-rate', rate, 'should be blank or zero on a line that bills no days') : [];
}
