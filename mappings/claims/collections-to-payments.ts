import { z } from 'zod';
import { defineMapping, used, type Output } from '#sdk/mapping';
import { programsPaidBy, programsSetting } from '../dor/rules/allocation.js';
import { interceptsInput, POSTING_ITEMS, postingSettings, postIntercepts } from '../dor/rules/posting.js';
import { interceptEditor } from '../dor/rules/state-editor.js';
import { collectionTable, type DebtCollection, type Post } from '../shared/debts.js';
import {
  collectionSettings,
  collectionsInput,
  postCollections,
  UNPOSTED_COLLECTION,
} from '../top/rules/posting.js';
import { TOP_STATE } from '../top/rules/state.js';
import { debtColumns } from './formats/debt-table.js';
import { readPayables } from './rules/payables.js';
import { columnsFor, PROFILES, profileSetting } from './rules/profiles.js';

function postTo(payments: Output<DebtCollection>, method: string | undefined): Post {
  return (collections) => {
    payments.write(...collections.map((collection) => ({ ...collection, method })));
    return used;
  };
}

export const topToPayments = defineMapping({
  id: 'top-to-payments',
  title: "TOP's offsets and reversals to a table of payments for any claim system",
  inputs: { collections: collectionsInput },
  outputs: { payments: collectionTable('TOP-PAYMENTS.D{yyMMdd}.T{HHmm}.csv') },
  settings: z.strictObject({ profile: profileSetting.default('neutral'), ...collectionSettings }),
  state: TOP_STATE.claims,
  openItems: [UNPOSTED_COLLECTION],

  run(run) {
    const { method } = PROFILES[run.settings.profile].top;
    postCollections(run, run.inputs.collections, postTo(run.outputs.payments, method));
  },
});

const interceptInputs = (columns: typeof debtColumns) =>
  ({ intercepts: interceptsInput, debts: { columns, lookup: true, snapshot: true } }) as const;

export const dorToPayments = defineMapping({
  id: 'dor-to-payments',
  title: "DOR's released intercepts to a table of payments for any claim system",
  inputs: interceptInputs(debtColumns),
  outputs: { payments: collectionTable('DOR-PAYMENTS.D{yyMMdd}.T{HHmm}.csv') },
  settings: postingSettings.extend({ profile: profileSetting, programs: programsSetting([]) }),
  state: 'claims-dor',
  stateEditors: [interceptEditor],
  openItems: POSTING_ITEMS,
  vary({ profile }) {
    const { eligible } = PROFILES[profile].dor;
    return { inputs: interceptInputs(columnsFor(PROFILES[profile], { eligible, due: [] }, 'established')) };
  },

  run(run) {
    const { dor } = PROFILES[run.settings.profile];
    const findPrograms = (code: string): readonly string[] =>
      programsPaidBy(code, run.settings.programs) ??
      (dor.sameProgram?.includes(code) ? dor.sameProgram : [code]);

    postIntercepts(run, {
      debts: readPayables(run, run.inputs.debts, dor),
      findPrograms,
      post: postTo(run.outputs.payments, dor.method),
    });
  },
});
