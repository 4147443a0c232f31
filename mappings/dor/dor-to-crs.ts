import { readDate } from '#sdk/format';
import { defineMapping } from '#sdk/mapping';
import { demoDebtors, demoExtracts } from '../crs/demo.js';
import { crsCash } from '../crs/formats/cash.js';
import { DAY_PATTERN } from '../crs/formats/conventions.js';
import { crsObligations, crsRelations } from '../crs/formats/exports.js';
import { batchEditor, batchSettings, writeCashBatches } from '../crs/rules/cash-batches.js';
import { OBLIGATION_FIELDS, toDebt } from '../crs/rules/debts.js';
import { programsPaidBy, programsSetting } from './rules/allocation.js';
import type { Doubt, Payable, Relation } from './rules/balances.js';
import { interceptsInput, POSTING_ITEMS, postingSettings, postIntercepts } from './rules/posting.js';
import { interceptEditor } from './rules/state-editor.js';
import { demoIntercepts } from './samples.js';

const OBLIGATION_TYPE = /^\d{3}$/;
const UNKNOWN_TYPE: Doubt = { code: 'unknown-code', reason: "an obligation's type is blank" };

const relationsInput = {
  format: crsRelations,
  lookup: true,
  optional: true,
  uses: ['WS-COB-SSN', 'WS-COB-OBL-ID'],
  usesIfPresent: ['WS-COB-NON-RESP', 'WS-COB-DATE-STAMP', 'WS-COB-TIME-STAMP'],
} as const;

export const dorToCrs = defineMapping({
  id: 'dor-to-crs',
  title: "DOR's released intercepts to CRS's cash file",
  inputs: {
    intercepts: interceptsInput,
    obligations: { format: crsObligations, lookup: true, uses: OBLIGATION_FIELDS },
    relations: relationsInput,
  },
  outputs: { cash: { format: crsCash } },
  settings: postingSettings.extend({ programs: programsSetting(['FS:202']), ...batchSettings(500, 999) }),
  state: 'dor',
  stateEditors: [interceptEditor, batchEditor],
  openItems: POSTING_ITEMS,

  run(run) {
    function* debts(): Iterable<Payable> {
      for (const obligation of run.inputs.obligations.scan()) {
        const debt = toDebt(obligation);
        yield debt.program === '' && debt.balance !== 0n
          ? { ...debt, doubt: UNKNOWN_TYPE }
          : { ...debt, program: debt.program.toUpperCase() };
      }
    }
    function* relations(): Iterable<Relation> {
      for (const relation of run.inputs.relations.scan()) {
        const day = relation['WS-COB-DATE-STAMP'];
        yield {
          ssn: relation['WS-COB-SSN'],
          debtId: relation['WS-COB-OBL-ID'],
          isLiable: ['', 'N'].includes(relation['WS-COB-NON-RESP']),
          stamp: readDate(day, DAY_PATTERN) && day + relation['WS-COB-TIME-STAMP'],
        };
      }
    }
    const findPrograms = (code: string): string[] | undefined =>
      programsPaidBy(code, run.settings.programs) ?? (OBLIGATION_TYPE.test(code) ? [code] : undefined);

    writeCashBatches(run, (post) =>
      postIntercepts(run, { debts: debts(), relations: relations(), findPrograms, post }),
    );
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
