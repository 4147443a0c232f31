import { defineMapping, type At, type RecordIn } from '#sdk/mapping';
import { DEMO_SETTINGS, demoExtracts } from '../crs/demo.js';
import type { crsObligations } from '../crs/formats/exports.js';
import { toDebt } from '../crs/rules/debts.js';
import type { Debt } from '../shared/debts.js';
import { topUpdate } from './formats/update.js';
import { CRS_FIELDS, crsInputs, crsSettings, joinExtracts } from './rules/crs-extract.js';
import type { Certification } from './rules/decide.js';
import { topStateEditor } from './rules/state-editor.js';
import { TOP_STATE } from './rules/state.js';
import { updateSettings } from './rules/update-context.js';
import { updateTop } from './rules/update.js';

export const crsToTop = defineMapping({
  id: 'crs-to-top',
  title: "CRS obligations to TOP's weekly update",
  inputs: crsInputs,
  outputs: { update: { format: topUpdate } },
  settings: updateSettings.extend(crsSettings.shape),
  state: TOP_STATE.crs,
  stateEditors: [topStateEditor],

  run(run) {
    const { obligations } = run.inputs;
    const crs = joinExtracts(run);

    function assess(obligation: RecordIn<typeof crsObligations>, at: At): [Debt, Certification] {
      const relation = crs.findRelation(obligation['WS-OBL-ID'], obligation['WS-OBL-SSN']);
      if (!relation) {
        const is = run.settings.fullExtract ? 'barred' : 'unknown';
        return [toDebt(obligation), { is, reason: 'no relation to its primary client' }];
      }
      if (!relation.certified) return [toDebt(obligation), { is: 'barred', reason: 'not certified' }];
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
      each: (handle) => obligations.each((obligation, at) => handle(...assess(obligation, at), at)),
      withdraws: (id, ssn) => crs.findRelation(id, ssn)?.certified === false,
    });
  },

  demo: { settings: DEMO_SETTINGS, files: (_random, now) => demoExtracts(now) },
});
