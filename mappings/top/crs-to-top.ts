import { defineMapping, setting, type At } from '#sdk/mapping';
import { DEMO_SETTINGS, demoExtracts } from '../crs/demo.js';
import { toDebt } from '../crs/rules/debts.js';
import type { Debt } from '../shared/debts.js';
import { topUpdate } from './formats/update.js';
import {
  CRS_FIELDS,
  crsInputs,
  crsSettings,
  joinExtracts,
  withBlanks,
  type Obligation,
} from './rules/crs-extract.js';
import { indexTransactions, transactionsInput } from './rules/crs-transactions.js';
import type { Certification } from './rules/decide.js';
import { topStateEditor } from './rules/state-editor.js';
import { heldDebts, TOP_STATE } from './rules/state.js';
import { UPDATE_ITEMS, updateSettings } from './rules/update-context.js';
import { updateInputs, updateTop } from './rules/update.js';

export const crsToTop = defineMapping({
  id: 'crs-to-top',
  title: "CRS obligations to TOP's weekly update",
  inputs: { ...crsInputs, transactions: transactionsInput, ...updateInputs },
  outputs: { update: { format: topUpdate } },
  settings: updateSettings.extend({
    ...crsSettings.shape,
    /** The clients file lists only new clients, so it is no error if it lacks the client of a debt that TOP holds. */
    newClientsOnly: setting.flag().default(false),
  }),
  state: TOP_STATE.crs,
  stateEditors: [topStateEditor],
  openItems: UPDATE_ITEMS,

  run(run) {
    const debts = heldDebts(run.state);
    const crs = joinExtracts(run, (id) => {
      const held = debts.get(id);
      return held?.active === false && !held.withdrawnOn ? held.stamp : undefined;
    });

    function assess(obligation: Obligation, at: At): { debt: Debt; certification: Certification } {
      const alone = (certification: Certification) => ({ debt: toDebt(obligation), certification });
      const relation = crs.findRelation(obligation['WS-OBL-ID'], obligation['WS-OBL-SSN']);
      if (relation?.certified && !relation.isStale) {
        const { debt, bar, doubt } = crs.join(obligation, relation, at);
        return { debt, certification: bar ? { is: 'barred', reason: bar } : { is: 'certified', doubt } };
      }
      if (relation && !relation.isStale) return alone({ is: 'barred', reason: 'not certified' });
      const kindBar = crs.kindBar(obligation);
      if (kindBar) return alone({ is: 'barred', reason: kindBar });
      if (relation) {
        const reason = 'its relation is older than one that has already been processed';
        at.remark({ severity: 'warning', code: 'stale-extract', message: `${reason}, and is not used` });
        return alone({ is: 'unknown', reason });
      }
      const is = run.settings.fullExtract ? 'barred' : 'unknown';
      return alone({ is, reason: 'no relation to its primary client' });
    }

    updateTop(run, {
      fields: CRS_FIELDS,
      input: run.inputs.obligations,
      needsDebtors: !run.settings.newClientsOnly,
      skim: (obligation) => toDebt(withBlanks(obligation)),
      listPersons: (obligation) => [obligation['WS-OBL-SSN'] ?? ''],
      assess: (obligation, at) => ({ is: 'listed', ...assess(withBlanks(obligation), at) }),
      withdraws(id, ssn) {
        const relation = crs.findRelation(id, ssn);
        return !!relation && !relation.certified && !relation.isStale;
      },
      listTransactions: indexTransactions(run, run.inputs.transactions),
    });
  },

  demo: { settings: DEMO_SETTINGS, files: (_random, now) => demoExtracts(now) },
});
