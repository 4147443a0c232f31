import { defineMapping, filtered, type Collection, type Input, type RunContext } from '#sdk/mapping';
import { nameOrder } from '../shared/names.js';
import { topUpdate } from '../top/formats/update.js';
import type { Certification } from '../top/rules/decide.js';
import { topStateEditor } from '../top/rules/state-editor.js';
import { heldDebts, TOP_STATE } from '../top/rules/state.js';
import { updateSettings } from '../top/rules/update-context.js';
import { updateTop } from '../top/rules/update.js';
import {
  debtColumns,
  debtsInput,
  hasNoSsn,
  readDebt,
  readDebtId,
  readDebtor,
  type DebtRow,
} from './formats/debt-table.js';
import { columnsFor, PROFILES, profileSetting } from './rules/profiles.js';
import { ssnWorklist } from './rules/identity.js';
import { screen } from './rules/screening.js';

const FIELDS = { id: 'debtId', ssn: 'ssn', balance: 'balance', delinquentSince: 'delinquentSince' } as const;

export const debtsToTop = defineMapping({
  id: 'debts-to-top',
  title: "A table of debts from any claim system to TOP's weekly update",
  inputs: debtsInput(debtColumns),
  outputs: { update: { format: topUpdate } },
  settings: updateSettings.extend({ profile: profileSetting, nameOrder }),
  state: TOP_STATE.claims,
  stateEditors: [topStateEditor],
  vary: ({ profile }) => ({
    inputs: debtsInput(columnsFor(PROFILES[profile], PROFILES[profile].top, 'delinquentSince')),
  }),

  run(run) {
    const { debts } = run.inputs;
    const findBar = screen(run, debts, PROFILES[run.settings.profile].top);
    const whyNot = (row: DebtRow): string | undefined => findBar(row)?.reason;
    const debtors = chooseDebtors(run, debts, whyNot);
    const isChosen = (row: DebtRow): boolean => debtors.get(readDebtId(row))?.ssn === row.ssn;
    const zeroSsn = ssnWorklist(run, 'zero-ssn');
    const held = heldDebts(run.state);

    function* ids(): Iterable<string> {
      for (const row of debts.scan({ unchecked: true })) if (isChosen(row)) yield readDebtId(row);
    }

    updateTop(run, {
      fields: FIELDS,
      ids: ids(),
      each: (handle) =>
        debts.each((row, at) => {
          // An SSN that has turned to zeros is a changed SSN, which TOP's rules must see.
          if (hasNoSsn(row) && !(isChosen(row) && held.get(readDebtId(row)))) return zeroSsn(row, at);
          if (!isChosen(row)) return filtered('another debtor stands for this claim');
          const reason = whyNot(row);
          const certification: Certification = reason ? { is: 'barred', reason } : { is: 'certified' };
          const debtor = reason ? undefined : readDebtor(row, run.settings.nameOrder, at);
          return handle({ ...readDebt(row), debtor }, certification, at);
        }),
    });
  },
});

/** A claim goes to TOP under one debtor: the one whom TOP holds, or else the first who can be referred. */
function chooseDebtors(
  run: RunContext,
  debts: Input<DebtRow>,
  whyNot: (row: DebtRow) => string | undefined,
): Collection<{ ssn: string; rank: number }> {
  const held = heldDebts(run.state);
  const chosen = run.spill<{ ssn: string; rank: number }>();
  for (const row of debts.scan({ unchecked: true })) {
    const id = readDebtId(row);
    const rank = held.get(id)?.ssn === row.ssn ? 2 : Number(!hasNoSsn(row) && !whyNot(row));
    if (rank > (chosen.get(id)?.rank ?? -1)) chosen.set(id, { ssn: row.ssn, rank });
  }
  return chosen;
}
