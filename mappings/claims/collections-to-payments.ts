import { z } from 'zod';
import { defineMapping, used, type Output } from '#sdk/mapping';
import { programsPaidBy, programsSetting, type Payable } from '../dor/rules/allocation.js';
import { interceptsInput, postingSettings, postIntercepts } from '../dor/rules/posting.js';
import { collectionTable, type DebtCollection, type Post } from '../shared/debts.js';
import { collectionsInput, postCollections } from '../top/rules/posting.js';
import { TOP_STATE } from '../top/rules/state.js';
import { debtColumns, readDebt } from './formats/debt-table.js';
import { columnsFor, PROFILES, profileSetting } from './rules/profiles.js';
import { findBar } from './rules/screening.js';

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
  settings: z.strictObject({ profile: profileSetting.default('neutral') }),
  state: TOP_STATE.claims,

  run(run) {
    const { method } = PROFILES[run.settings.profile].top;
    postCollections(run, run.inputs.collections, postTo(run.outputs.payments, method));
  },
});

const interceptInputs = (columns: typeof debtColumns) =>
  ({ intercepts: interceptsInput, debts: { columns, lookup: true } }) as const;

export const dorToPayments = defineMapping({
  id: 'dor-to-payments',
  title: "DOR's released intercepts to a table of payments for any claim system",
  inputs: interceptInputs(debtColumns),
  outputs: { payments: collectionTable('DOR-PAYMENTS.D{yyMMdd}.T{HHmm}.csv') },
  settings: postingSettings.extend({ profile: profileSetting, programs: programsSetting([]) }),
  state: 'claims-dor',
  vary({ profile }) {
    const { eligible } = PROFILES[profile].dor;
    return { inputs: interceptInputs(columnsFor(PROFILES[profile], { eligible, due: [] }, 'established')) };
  },

  run(run) {
    const { eligible, paysFirst = [], method } = PROFILES[run.settings.profile].dor;

    function* debts(): Iterable<Payable> {
      for (const row of run.inputs.debts.scan()) {
        if (findBar({ eligible, due: [] }, row, run.now)) continue;
        const place = paysFirst.indexOf(row.claimType.toUpperCase());
        yield { ...readDebt(row), rank: place < 0 ? paysFirst.length : place };
      }
    }

    postIntercepts(run, {
      debts: debts(),
      findPrograms: (code) => programsPaidBy(code, run.settings.programs) ?? [code],
      post: postTo(run.outputs.payments, method),
    });
  },
});
