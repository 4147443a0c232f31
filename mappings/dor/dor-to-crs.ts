import { defineMapping } from '#sdk/mapping';
import { demoDebtors, demoExtracts } from '../crs/demo.js';
import { crsCash } from '../crs/formats/cash.js';
import { crsObligations } from '../crs/formats/exports.js';
import { batchSettings, writeCashBatches } from '../crs/rules/cash-batches.js';
import { OBLIGATION_FIELDS, toDebt } from '../crs/rules/debts.js';
import type { Debt } from '../shared/debts.js';
import { programsPaidBy, programsSetting } from './rules/allocation.js';
import { interceptsInput, postingSettings, postIntercepts } from './rules/posting.js';
import { demoIntercepts } from './samples.js';

const OBLIGATION_TYPE = /^\d{3}$/;

export const dorToCrs = defineMapping({
  id: 'dor-to-crs',
  title: "DOR's released intercepts to CRS's cash file",
  inputs: {
    intercepts: interceptsInput,
    obligations: { format: crsObligations, lookup: true, uses: OBLIGATION_FIELDS },
  },
  outputs: { cash: { format: crsCash } },
  settings: postingSettings.extend({ programs: programsSetting(['FS:202']), ...batchSettings(500, 999) }),
  state: 'dor',

  run(run) {
    function* debts(): Iterable<Debt> {
      for (const obligation of run.inputs.obligations.scan()) yield toDebt(obligation);
    }
    const findPrograms = (code: string): string[] | undefined =>
      programsPaidBy(code, run.settings.programs) ?? (OBLIGATION_TYPE.test(code) ? [code] : undefined);

    writeCashBatches(run, (post) => postIntercepts(run, { debts: debts(), findPrograms, post }));
  },

  demo: {
    settings: { agencyCode: '1234' },
    files(random, now) {
      const debtors = demoDebtors(random, ({ isFood, certified }) => isFood && !certified);
      return {
        intercepts: { name: 'INTERCEPTS.TXT', records: demoIntercepts(random, now, debtors) },
        obligations: demoExtracts(now).obligations,
      };
    },
  },
});
