import { column } from '#sdk/format';
import type { RunContext } from '../../claims/model.js';
import type { HeldDebt } from './state.js';

const COLUMNS = {
  'Debt number': column.text(),
  Problem: column.text(),
  'SSN at TOP': column.identifier(9),
  'SSN in the claim system': column.identifier(9),
  'Balance at TOP': column.money(),
  'Balance in the claim system': column.money(),
  Since: column.date(),
  'What to do': column.text(),
};

const PROBLEMS = {
  'ssn-changed': {
    Problem: 'The SSN changed, so the debt is inactive at TOP',
    'What to do':
      'Find out whose debt it is, change it at TOP, then record that with crossdock state correct',
  },
  'balance-gap': {
    Problem: "TOP's balance has been the lower for longer than postingDays",
    'What to do':
      'Post the missing offset. If none is missing, raise the debt at TOP and record that with crossdock state correct',
  },
  'balance-high': {
    Problem: "TOP's balance is the higher, and no extract has listed the debt since that could be put right",
    'What to do': 'Run an extract that lists the debt',
  },
} as const;

/** Gives the function that lists a debt for staff. A debt is listed by every run until it is put right. */
export function topWorklist(
  run: RunContext,
): (code: keyof typeof PROBLEMS, id: string, held: HeldDebt, ssn?: string) => void {
  const add = run.worklist('top-worklist', COLUMNS);
  return (code, id, held, ssn = held.ssn) =>
    add({
      'Debt number': id,
      ...PROBLEMS[code],
      'SSN at TOP': held.ssn,
      'SSN in the claim system': ssn,
      'Balance at TOP': held.balance,
      'Balance in the claim system': held.owed,
      Since: held.gapSince,
    });
}
