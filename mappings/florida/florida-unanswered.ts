import { z } from 'zod';
import { column, type RowOf } from '#sdk/format';
import { defineMapping, filtered, used, type State } from '#sdk/mapping';
import { openAwaiting, unansweredSettings, type SentSubmission } from './rules/awaiting.js';
import { FLORIDA_STATE } from './rules/by-person.js';
import { areOtherIds, toFullId } from './rules/identity.js';
import { listUnsent, reportUnanswered, unansweredColumns } from './rules/open-list.js';
import { openUnsent } from './rules/unsent.js';

/** Rows of an earlier list, for submissions that staff have settled with FLORIDA by other means. */
const settledColumns = {
  personId: column.identifier(undefined, { required: true }),
  caseId: column.identifier(undefined, { optional: true }),
  action: column.text({ optional: true }),
  sentAt: column.text({ optional: true }),
  recordType: column.text({ optional: true }),
  rejectedAt: column.text({ optional: true }),
  source: column.text({ optional: true }),
};

export const floridaUnanswered = defineMapping({
  id: 'florida-unanswered',
  title: 'The submissions that FLORIDA has not answered in time, and those that never went',
  inputs: { settled: { columns: settledColumns, optional: true } },
  outputs: {
    unanswered: {
      columns: unansweredColumns,
      kind: 'csv',
      datasetName: 'FLORIDA-UNANSWERED.D{yyMMdd}.T{HHmm}.csv',
      rootName: 'unanswered',
      rowName: 'submission',
    },
  },
  settings: z.strictObject(unansweredSettings),
  state: FLORIDA_STATE,

  run(run) {
    run.inputs.settled.each((row, at) => {
      if (settle(run.state, row)) return used;
      at.remark({
        severity: 'warning',
        code: 'not-open',
        message: 'no such submission is open, so nothing is settled',
      });
      return filtered('no such submission awaits an answer');
    });
    reportUnanswered(run, (row) => run.outputs.unanswered.write(row));
    listUnsent(run, (row) => run.outputs.unanswered.write(row));
  },
});

/** A row with a time settles one submission. One without settles all of the child's sent ones that it describes. */
function settle(state: State, row: RowOf<typeof settledColumns>): boolean {
  const personId = toFullId(row.personId) ?? '';
  const describes = (entry: { readonly action: string; readonly caseId: string }): boolean =>
    isBlankOr(row.action, entry.action) && !areOtherIds(row.caseId, entry.caseId);
  if (row.rejectedAt !== '') {
    const dismissed = openUnsent(state).take(
      personId,
      (entry) =>
        describes(entry) && entry.rejectedAt === row.rejectedAt && isBlankOr(row.source, entry.source),
    );
    return dismissed !== undefined;
  }

  const awaiting = openAwaiting(state);
  const fits = (sent: SentSubmission): boolean =>
    describes(sent) && isBlankOr(row.recordType, sent.recordType) && isBlankOr(row.sentAt, sent.sentAt);
  if (row.sentAt !== '') return awaiting.take(personId, fits) !== undefined;
  const sent = awaiting.of(personId);
  awaiting.set(
    personId,
    sent.filter((each) => !fits(each)),
  );
  return sent.some(fits);
}

function isBlankOr(given: string, value: string): boolean {
  return given === '' || given.toUpperCase() === value.toUpperCase();
}
