import { defineMapping } from '#sdk/mapping';
import { batchSettings, writeCashBatches } from '../claims/cash-batches.js';
import { OBLIGATION_FIELDS, obligationDebt } from '../claims/crs-debts.js';
import { demoExtracts, demoIntercepts } from '../claims/demo.js';
import type { Debt } from '../claims/model.js';
import { crsCash } from '../crs/cash.js';
import { crsObligations } from '../crs/obligations.js';
import { interceptsInput, postingSettings, postIntercepts } from './posting.js';
import { programsPaidBy, programsSetting } from './programs.js';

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
      for (const obligation of run.inputs.obligations.scan()) yield obligationDebt(obligation);
    }
    const programsOf = (code: string): string[] | undefined =>
      programsPaidBy(code, run.settings.programs) ?? (OBLIGATION_TYPE.test(code) ? [code] : undefined);

    writeCashBatches(run, (post) => postIntercepts(run, { debts: debts(), programsOf, post }));
  },

  demo: {
    settings: { agencyCode: '1234' },
    files: (random, now) => ({
      intercepts: demoIntercepts(random, now),
      obligations: demoExtracts(now).obligations,
    }),
  },
});
