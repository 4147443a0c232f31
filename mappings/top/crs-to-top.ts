import { defineMapping, type At, type RecordIn } from '#sdk/mapping';
import { DEMO_SETTINGS, demoExtracts } from '../crs/demo.js';
import type { crsObligations } from '../crs/formats/obligations.js';
import { obligationDebt } from '../crs/rules/debts.js';
import type { Debt } from '../shared/debts.js';
import { topUpdate } from './formats/update.js';
import { updateSettings } from './rules/account.js';
import { CRS_FIELDS, crsInputs, crsSettings, joinExtracts } from './rules/crs-extract.js';
import type { Standing } from './rules/decide.js';
import { topStateEditor } from './rules/state-editor.js';
import { TOP_STATE } from './rules/state.js';
import { updateTop } from './rules/update.js';

export const crsToTop = defineMapping({
  id: 'crs-to-top',
  title: "CRS obligations to TOP's weekly update",
  inputs: crsInputs,
  outputs: { update: { format: topUpdate } },
  settings: updateSettings.extend(crsSettings.shape),
  state: TOP_STATE.crs,
  stateEditor: topStateEditor,

  run(run) {
    const { obligations } = run.inputs;
    const crs = joinExtracts(run);

    function judge(obligation: RecordIn<typeof crsObligations>, at: At): [Debt, Standing] {
      const relation = crs.relationOf(obligation['WS-OBL-ID'], obligation['WS-OBL-SSN']);
      if (!relation) {
        const is = run.settings.fullExtract ? 'barred' : 'unknown';
        return [obligationDebt(obligation), { is, reason: 'no relation to its primary client' }];
      }
      if (!relation.certified) return [obligationDebt(obligation), { is: 'barred', reason: 'not certified' }];
      const { debt, bar, doubt } = crs.join(obligation, relation, at);
      // Without its client a certified debt is rejected, whatever else is true of it.
      return [debt, bar && debt.debtor ? { is: 'barred', reason: bar } : { is: 'certified', doubt }];
    }

    function* ids(): Iterable<string> {
      for (const obligation of obligations.scan({ unchecked: true })) yield obligation['WS-OBL-ID'] ?? '';
    }

    updateTop(run, {
      fields: CRS_FIELDS,
      ids: ids(),
      each: (settle) => obligations.each((obligation, at) => settle(...judge(obligation, at), at)),
      withdraws: (id, ssn) => crs.relationOf(id, ssn)?.certified === false,
    });
  },

  demo: { settings: DEMO_SETTINGS, files: (_random, now) => demoExtracts(now) },
});
