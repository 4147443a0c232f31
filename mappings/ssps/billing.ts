import { daysBetween, formatCents, readDate, type Issue } from '#sdk/format';
import { DAY_FORM } from './conventions.js';

/** Whether a line of each roster type bills the days of its period. */
export const ROSTER_TYPES: Readonly<Record<string, 'always' | 'sometimes' | 'never'>> = {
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

export function checkBilling(line: Billed): Issue[] {
  return [...checkCareDays(line), ...checkAmount(line)];
}

function checkCareDays(line: Billed): Issue[] {
  const [from, to] = [readDate(line['FROM-DT'], DAY_FORM), readDate(line['TO-DT'], DAY_FORM)];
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
  const [days, amount] = [line.CAREDAYS ?? 0n, line.AMOUNT ?? 0n];
  if (amount === rate * days) return [];
  const expected = `${days} days at ${formatCents(rate)} come to ${formatCents(rate * days)}`;
  return error(
    'amount',
    'AMOUNT',
    `is ${line.AMOUNT === null ? 'blank' : formatCents(amount)}, but ${expected}`,
  );
}
