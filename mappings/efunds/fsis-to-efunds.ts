import { z } from 'zod';
import { formatDate } from '#sdk/format';
import { defineMapping, setting, type RecordIn } from '#sdk/mapping';
import { Corrections } from '../shared/corrections.js';
import { demoCases, demoIssuances } from './demo.js';
import { efundsBenefits } from './formats/benefits.js';
import { efundsCases } from './formats/cases.js';
import { DAY_PATTERN, headerValues } from './formats/conventions.js';
import { zipColumns, zipLookup } from './rules/address.js';
import { addressErrorColumns, caseColumns } from './rules/cardholder.js';
import { processCases } from './rules/case-rows.js';
import { WHEN_ISSUED, type IssuanceContext } from './rules/issuance-claim.js';
import { issuanceColumns } from './rules/issuance-row.js';
import { processIssuances } from './rules/issuances.js';
import {
  EXPIRED_BENEFITS,
  ISSUED_ELSEWHERE,
  LATE_CANCELLATIONS,
  REJECTED_CASE_ROWS,
  REJECTED_ISSUANCES,
  WAITING_BENEFITS,
} from './rules/open-items.js';
import { reportCenterBenefits, reportMonthEndCards } from './rules/pending.js';
import {
  EFUNDS_STATE,
  openState,
  sequenceAfter,
  sequenceSetting,
  splitIssuanceKey,
  stateCode,
  type Benefit,
  type IssuanceId,
} from './rules/state.js';
import { accountEditor, issuanceEditor, sequenceEditor } from './rules/state-editors.js';
import { expireOldBenefits, releaseWaiting } from './rules/waiting.js';

export const fsisToEfunds = defineMapping({
  id: 'fsis-to-efunds',
  title: "FSIS's accounts, cards and food benefits to eFunds",
  // Either of the first two may come alone, as when its rejected rows have been corrected.
  inputs: {
    cases: { columns: caseColumns, sheet: 'cases', optional: true },
    issuances: { columns: issuanceColumns, sheet: 'issuances', amount: 'amount', optional: true },
    zips: { columns: zipColumns, optional: true, lookup: true, snapshot: true },
  },
  outputs: { cases: { format: efundsCases }, benefits: { format: efundsBenefits } },
  settings: z.strictObject({
    stateCode: stateCode.default('NC'),
    validStates: setting.list().pipe(z.array(stateCode).min(1)).default(['NC', 'SC', 'TN', 'GA', 'VA']),
    dailyLimit: setting.money().default(300_00n),
    whenIssued: z.enum(WHEN_ISSUED).default('reject'),
    firstCasesFile: sequenceSetting.default(1),
    firstBenefitsFile: sequenceSetting.default(1),
  }),
  state: EFUNDS_STATE,
  stateEditors: [issuanceEditor, accountEditor, sequenceEditor],
  openItems: [
    REJECTED_ISSUANCES,
    ISSUED_ELSEWHERE,
    WAITING_BENEFITS,
    EXPIRED_BENEFITS,
    LATE_CANCELLATIONS,
    REJECTED_CASE_ROWS,
  ],
  onError: 'skip',

  run(run) {
    const { inputs, outputs, settings, now, openItems } = run;
    const state = openState(run.state);
    const today = now.slice(0, 10);

    const firstFiles = { cases: settings.firstCasesFile, benefits: settings.firstBenefitsFile };
    for (const name of ['cases', 'benefits'] as const) {
      const last = state.sequences.get(name);
      const sequence = last === undefined ? firstFiles[name] : sequenceAfter(last);
      outputs[name].write({ _record: 'header', ...headerValues(now, sequence, settings.stateCode) });
      state.sequences.set(name, sequence);
    }

    processCases(inputs.cases, {
      now,
      today,
      state,
      openItems,
      corrections: new Corrections(run),
      addresses: {
        validStates: settings.validStates,
        stateOf: zipLookup(inputs.zips, state.zips),
        report: run.worklist('address-errors', addressErrorColumns),
      },
      send: (record) => outputs.cases.write({ _record: 'cardholder', ...record }),
    });

    const issuanceContext: IssuanceContext = {
      today,
      state,
      openItems,
      dailyLimit: settings.dailyLimit,
      whenIssued: settings.whenIssued,
      send(key, benefit) {
        outputs.benefits.write(...benefitRecords(splitIssuanceKey(key), benefit));
        if (benefit.parts.length > 1) state.centerBenefits.set(key, benefit);
      },
    };
    expireOldBenefits(issuanceContext, run);
    processIssuances(inputs.issuances, issuanceContext, run);
    releaseWaiting(issuanceContext, run);

    reportCenterBenefits(state, today, run);
    reportMonthEndCards(state, today, run);
  },

  demo: {
    settings: {},
    files: (random, now) => ({
      cases: { name: 'fsis-cases.csv', text: demoCases(random) },
      issuances: { name: 'fsis-issuances.csv', text: demoIssuances(now) },
    }),
  },
});

type BenefitRecord = Omit<Extract<RecordIn<typeof efundsBenefits>, { _record: 'benefit' }>, 'RECORD-TYPE'>;

function benefitRecords({ caseId, issuanceId }: IssuanceId, benefit: Benefit): BenefitRecord[] {
  return benefit.parts.map((part, index) => ({
    _record: 'benefit',
    'CASE-ID': caseId,
    'ISSUANCE-ID': issuanceId,
    PART: BigInt(index + 1),
    'BENEFIT-TYPE': benefit.type,
    'REASON-CODE': benefit.reason,
    'BENEFIT-MONTH': formatDate(benefit.month, 'yyyyMM'),
    AMOUNT: part.cents,
    'AVAILABLE-DATE': formatDate(part.available, DAY_PATTERN),
    'AUTHORIZED-DATE': formatDate(benefit.authorized, DAY_PATTERN),
    'AFFIDAVIT-DATE': benefit.affidavit === null ? '' : formatDate(benefit.affidavit, DAY_PATTERN),
  }));
}
