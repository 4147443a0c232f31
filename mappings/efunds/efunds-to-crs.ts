import { z } from 'zod';
import { formatDate, readDate, type Issue } from '#sdk/format';
import { defineMapping, type RecordIn } from '#sdk/mapping';
import { DAY_PATTERN as CRS_DAY_PATTERN } from '../crs/formats/conventions.js';
import { crsExpungements } from '../crs/formats/expungements.js';
import { flagFarDate } from '../shared/dates.js';
import { collectionTable, type DebtCollection } from '../shared/debts.js';
import { DAY_PATTERN, TIME_PATTERN } from './formats/conventions.js';
import { efundsExpungements } from './formats/expungements.js';
import { passOnce, type Transaction } from './rules/debits.js';
import { CHANGED_DEBITS } from './rules/open-items.js';
import {
  EFUNDS_STATE,
  filesAhead,
  openState,
  sequenceAfter,
  sequenceSetting,
  stateCode,
} from './rules/state.js';
import { sequenceEditor, transactionEditor } from './rules/state-editors.js';
import { sampleExpungements } from './samples.js';

type Debit = Extract<RecordIn<typeof efundsExpungements>, { _record: 'expungement' | 'repayment' }>;
type CrsDetail = Partial<Extract<RecordIn<typeof crsExpungements>, { _record: 'detail' }>>;

const TRANSACTION_DATE_LIMITS = { daysBefore: 365, daysAfter: 1 };

export const efundsToCrs = defineMapping({
  id: 'efunds-to-crs',
  title: "eFunds' expungements to CRS, and its repayments to a table of collections",
  inputs: { expungements: { format: efundsExpungements, amount: 'AMOUNT' } },
  outputs: {
    expungements: { format: crsExpungements },
    repayments: { ...collectionTable('EBT-REPAYMENTS.D{yyMMdd}.T{HHmm}.csv'), omitEmpty: true },
  },
  settings: z.strictObject({
    stateCode: stateCode.optional(),
    skipToFile: sequenceSetting.optional(),
    renumberedOn: z.iso.date('expected a day such as 2026-03-02').optional(),
  }),
  state: EFUNDS_STATE,
  stateEditors: [transactionEditor, sequenceEditor],
  openItems: [CHANGED_DEBITS],
  // Skipped records could never be sent later, because their file's sequence number would have been used.
  onError: 'always-hold',

  run(run) {
    const { inputs, outputs, settings, now, state, remark } = run;
    const { sequences } = openState(state);
    for (const control of inputs.expungements.controls()) {
      if (control._record !== 'header') continue;
      if (settings.stateCode && control['STATE-CODE'] !== settings.stateCode) {
        const message = `the file is not for ${settings.stateCode}`;
        remark({ severity: 'error', code: 'other-state', field: 'STATE-CODE', message });
      }
      const sequence = Number(control['FILE-SEQUENCE']);
      const series = nameSeries(readDate(control['CREATION-DATE'], DAY_PATTERN) ?? '', settings.renumberedOn);
      const issue = checkSequence(sequences.get(series), sequence, settings.skipToFile);
      if (issue) remark(issue);
      sequences.set(series, sequence);
    }

    const day = formatDate(now, CRS_DAY_PATTERN);
    const time = formatDate(now, TIME_PATTERN);
    outputs.expungements.write({ _record: 'header', 'HEADER-RUN-DATE': day, 'HEADER-RUN-TIME': time });
    inputs.expungements.each((record, at) => {
      // Only detail records come here.
      const debit = record as Debit;
      const pass = (): void =>
        debit._record === 'repayment'
          ? outputs.repayments.write(toCollection(debit))
          : outputs.expungements.write({ ...toCrsDetail(debit), _record: 'detail' });
      flagFarDate(transactionDay(debit), now, TRANSACTION_DATE_LIMITS, 'TRANSACTION-DATE', at);
      return passOnce(toTransaction(debit), pass, run, at);
    });
    outputs.expungements.write({ _record: 'trailer', 'TRAILER-RUN-DATE': day, 'TRAILER-RUN-TIME': time });
  },

  demo: {
    settings: {},
    files: (random, now) => ({
      expungements: { name: 'EBT.EXPUNGE', records: sampleExpungements(random, 20, now) },
    }),
  },
});

/** A vendor that starts its numbers again begins a series of its own, so that old files are still known as repeats. */
function nameSeries(created: string, renumberedOn?: string): string {
  return renumberedOn !== undefined && created >= renumberedOn
    ? `expungements/${renumberedOn}`
    : 'expungements';
}

/** The first file may have any number. `skipToFile` opens a gap once, and never lets a file in twice. */
function checkSequence(last: number | undefined, sequence: number, skipToFile?: number): Issue | undefined {
  if (last === undefined) return undefined;
  const ahead = filesAhead(last, sequence);
  if (ahead === 1) return undefined;

  const field = 'FILE-SEQUENCE';
  const seen = `this is file ${sequence} in the vendor's sequence, and file ${sequenceAfter(last)} was expected`;
  if (ahead < 1)
    return { severity: 'error', code: 'sequence-repeat', field, message: `${seen}: it is a repeat` };
  if (sequence === skipToFile) {
    return {
      severity: 'warning',
      code: 'sequence-gap',
      field,
      message: `${seen}: skipToFile allows the gap`,
    };
  }
  const remedy = `Get what is missing from the vendor or, if it will never come, set skipToFile to ${sequence}`;
  return { severity: 'error', code: 'sequence-gap', field, message: `${seen}: there is a gap. ${remedy}` };
}

function toTransaction(debit: Debit): Transaction {
  return {
    id: debit['TRANSACTION-ID'],
    kind: debit._record,
    caseId: debit['CASE-ID'],
    cents: debit.AMOUNT ?? 0n,
    day: transactionDay(debit),
  };
}

function toCrsDetail(debit: Debit): CrsDetail {
  const { 'CLIENT-ID': client, SSN: ssn } = debit;
  return {
    'DETAIL-ACES-ID-1': client.slice(0, 3),
    'DETAIL-ACES-ID-2': client.slice(3, 6),
    'DETAIL-ACES-ID-3': client.slice(6),
    'DETAIL-FIRST-NAME': debit['FIRST-NAME'],
    'DETAIL-MIDDLE': debit['MIDDLE-INITIAL'],
    'DETAIL-LAST-NAME': debit['LAST-NAME'],
    'DETAIL-AU-ID': debit['CASE-ID'],
    'DETAIL-SSN-1': ssn.slice(0, 3),
    'DETAIL-SSN-2': ssn.slice(3, 5),
    'DETAIL-SSN-3': ssn.slice(5),
    'DETAIL-AMOUNT-EXPUNGED': debit.AMOUNT,
    'DETAIL-FUNDING-SOURCE': debit['FUNDING-SOURCE'],
    'DETAIL-EXPUNGING-DATE': formatDate(transactionDay(debit), CRS_DAY_PATTERN),
  };
}

function toCollection(debit: Debit): DebtCollection {
  return {
    source: 'EBT',
    kind: 'payment',
    caseNumber: debit['CASE-ID'],
    ssn: debit.SSN,
    lastName: debit['LAST-NAME'],
    firstName: debit['FIRST-NAME'],
    program: debit['PROGRAM-CODE'],
    amount: debit.AMOUNT ?? 0n,
    date: transactionDay(debit),
    reference: debit['TRANSACTION-ID'],
  };
}

function transactionDay(debit: Debit): string {
  return readDate(debit['TRANSACTION-DATE'], DAY_PATTERN) ?? '';
}
