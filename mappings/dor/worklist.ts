import { column } from '#sdk/format';
import type { RunContext } from '../claims/model.js';
import type { Intercept } from './intercepts.js';

const COLUMNS = {
  Reference: column.text(),
  SSN: column.identifier(9),
  'Last name': column.text(),
  'First name': column.text(),
  Program: column.text(),
  Intercepted: column.money(),
  Amount: column.money(),
  Reason: column.text(),
};

/** Gives the function that lists some or all of an intercept's money for staff. */
export function interceptWorklist(
  run: RunContext,
  name: string,
): (intercept: Intercept, cents: bigint, reason: string) => void {
  const add = run.worklist(name, COLUMNS);
  return (intercept, cents, reason) =>
    add({
      Reference: intercept['INTERCEPT-ID'],
      SSN: intercept.SSN,
      'Last name': intercept['LAST-NAME'],
      'First name': intercept['FIRST-NAME'],
      Program: intercept['PROGRAM-CODE'],
      Intercepted: intercept.AMOUNT,
      Amount: cents,
      Reason: reason,
    });
}
