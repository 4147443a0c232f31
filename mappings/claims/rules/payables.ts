import type { Input, RunContext } from '#sdk/mapping';
import type { Doubt, Payable } from '../../dor/rules/balances.js';
import { readDebt, type DebtRow } from '../formats/debt-table.js';
import { findIdCollisions, readFullName, readPerson } from './identity.js';
import { findBar, type Profile } from './screening.js';

const COLLISION: Doubt = { code: 'id-collision', reason: 'two claims have the same joined id' };
const UNKNOWN_CODE: Doubt = {
  code: 'unknown-code',
  reason: 'a claim has a blank or unknown program or flag',
};

/** The claims of a table as an intercept sees them. One with an unknown code is neither paid nor exempt. */
export function* readPayables(
  run: RunContext & { readonly settings: { readonly asOf?: string } },
  debts: Input<DebtRow>,
  rules: Profile['dor'],
): Iterable<Payable> {
  const { paysFirst = [] } = rules;
  const eligibility = { ...rules, due: [] };
  const collides = findIdCollisions(run, debts);
  for (const row of debts.scan()) {
    const bar = findBar(eligibility, row, run.now);
    const place = paysFirst.indexOf(row.claimType.toUpperCase());
    const payable = {
      ...readDebt(row, run.settings),
      rank: place < 0 ? paysFirst.length : place,
      isExempt: bar !== undefined,
      person: readPerson(row),
      fullName: readFullName(row),
    };
    if ((row.balance ?? 0n) <= 0n) yield payable;
    else if (collides(row)) yield { ...payable, doubt: COLLISION };
    else if (bar?.kind !== 'unknown') yield payable;
    else yield { ...payable, doubt: UNKNOWN_CODE, program: bar.column === 'program' ? '' : payable.program };
  }
}
