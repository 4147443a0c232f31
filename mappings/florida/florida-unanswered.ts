import { z } from 'zod';
import { column } from '#sdk/format';
import { defineMapping, filtered, used } from '#sdk/mapping';
import {
  Awaiting,
  FLORIDA_STATE,
  reportUnanswered,
  unansweredColumns,
  unansweredSettings,
} from './rules/awaiting.js';

/** Rows of an earlier list, for submissions that staff have settled with FLORIDA by other means. */
const settledColumns = {
  personId: column.identifier(undefined, { required: true }),
  sentAt: column.text({ optional: true }),
  recordType: column.text({ optional: true }),
};

export const floridaUnanswered = defineMapping({
  id: 'florida-unanswered',
  title: 'The submissions that FLORIDA has not answered in time',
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
    const awaiting = new Awaiting(run.state);

    run.inputs.settled.each(({ personId, sentAt, recordType }) => {
      const sent = awaiting.of(personId);
      const others = sent.filter(
        (submission) =>
          (sentAt !== '' && submission.sentAt !== sentAt) ||
          (recordType !== '' && submission.recordType !== recordType),
      );
      if (others.length === sent.length) return filtered('no such submission awaits an answer');
      awaiting.set(personId, others);
      return used;
    });

    reportUnanswered(awaiting, run, (row) => run.outputs.unanswered.write(row));
  },
});
