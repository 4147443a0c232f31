import { z } from 'zod';
import {
  defineMapping,
  filtered,
  rejected,
  used,
  type Collection,
  type Input,
  type RunContext,
} from '#sdk/mapping';
import { dorSetoff } from '../dor/formats/setoff.js';
import { referralSettings, referTo, under } from '../dor/rules/referral.js';
import { nameOrder } from '../shared/names.js';
import {
  debtColumns,
  debtsInput,
  hasNoSsn,
  readClaimKey,
  readDebtor,
  type DebtRow,
} from './formats/debt-table.js';
import { columnsFor, PROFILES, profileSetting } from './rules/profiles.js';
import { findRepeats, findSharedSsns, ssnWorklist } from './rules/identity.js';
import { filterBarred, screen } from './rules/screening.js';

const FIELDS = { ssn: 'ssn', cents: 'balance', zip: 'zip' } as const;

const claimKey = (row: DebtRow): string => `${row.ssn}|${readClaimKey(row)}`;
const programKey = (row: DebtRow): string => `${row.ssn}|${row.program.toUpperCase()}`;

/** The rows that count together toward the minimum. */
const MINIMUM_KEYS = { claim: claimKey, program: programKey, debtor: (row: DebtRow) => row.ssn };

export const debtsToDor = defineMapping({
  id: 'debts-to-dor',
  title: "A table of debts from any claim system to DOR's setoff list",
  inputs: debtsInput(debtColumns),
  outputs: { setoff: { format: dorSetoff } },
  settings: z.strictObject({ ...referralSettings, profile: profileSetting, nameOrder }),
  vary: ({ profile }) => ({
    inputs: debtsInput(columnsFor(PROFILES[profile], PROFILES[profile].dor)),
    outputs: { setoff: { format: PROFILES[profile].dor.format } },
  }),

  run(run) {
    const { debts } = run.inputs;
    const rules = PROFILES[run.settings.profile].dor;
    const whyNot = screen(run, debts, rules);
    const isShared = findSharedSsns(run, debts);
    const isRepeated = findRepeats(run, debts);

    const minimumKey = MINIMUM_KEYS[rules.minimumPer];
    const isOwed = (row: DebtRow): boolean => (row.balance ?? 0n) > 0n;
    const counts = (row: DebtRow): boolean => isOwed(row) && !whyNot(row) && !isRepeated(row);
    const subtotals = addUp(run, debts, minimumKey, counts);
    const reachesMinimum = (row: DebtRow): boolean => (subtotals.get(minimumKey(row)) ?? 0n) >= rules.minimum;
    const totals = addUp(run, debts, MINIMUM_KEYS.debtor, (row) => counts(row) && reachesMinimum(row));

    const refer = referTo(run.outputs.setoff, run.settings, FIELDS);
    const zeroSsn = ssnWorklist(run, 'zero-ssn');
    const duplicateSsn = ssnWorklist(run, 'duplicate-ssn');
    const referred = run.spill<boolean>();

    debts.each((row, at) => {
      if (hasNoSsn(row)) return zeroSsn(row, at);
      if (isShared(row.ssn)) return duplicateSsn(row, at);
      if (isRepeated(row))
        return rejected('repeated-debt', 'debtId', 'another row has the same claim and SSN');
      const bar = whyNot(row);
      if (bar) return filterBarred(bar, at);
      if (!isOwed(row)) return filtered('owes nothing');
      if (!reachesMinimum(row)) return under(rules.minimum);

      // A debtor's one record is written at the first row, and the later rows share its fate.
      const earlier = referred.get(row.ssn);
      if (earlier) return used;
      if (earlier === false)
        return rejected('debtor-rejected', 'ssn', "this debtor's first row was rejected");
      referred.set(row.ssn, false);
      const { name, address } = readDebtor(row, run.settings.nameOrder, at);
      const street = `${address.street} ${address.street2}`.trim();
      const outcome = refer({ ...address, street, ssn: row.ssn, name, cents: totals.get(row.ssn) ?? 0n }, at);
      referred.set(row.ssn, outcome.is === 'used');
      return outcome;
    });
  },
});

function addUp(
  run: RunContext,
  debts: Input<DebtRow>,
  keyOf: (row: DebtRow) => string,
  counts: (row: DebtRow) => boolean,
): Collection<bigint> {
  const sums = run.spill<bigint>();
  for (const row of debts.scan()) {
    if (counts(row)) sums.set(keyOf(row), (sums.get(keyOf(row)) ?? 0n) + (row.balance ?? 0n));
  }
  return sums;
}
