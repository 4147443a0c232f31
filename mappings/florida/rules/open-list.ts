/** The list that staff work from: submissions that are overdue at FLORIDA, and those that never went. */
import { column, type RowOf } from '#sdk/format';
import type { RunContext } from '#sdk/mapping';
import { hoursBetween, openAwaiting } from './awaiting.js';
import { openUnsent } from './unsent.js';

export const unansweredColumns = {
  personId: column.identifier(10),
  caseId: column.identifier(10),
  action: column.text(),
  recordType: column.text(),
  sentAt: column.text(),
  hoursWaiting: column.number(0),
  rejectedAt: column.text(),
  source: column.text(),
};

type List = (row: Partial<RowOf<typeof unansweredColumns>>) => void;

/** Hands each overdue submission to `list`, and warns if there are any. */
export function reportUnanswered(
  run: RunContext & { readonly settings: { readonly answerWithinHours: number } },
  list: List,
): void {
  const hours = run.settings.answerWithinHours;
  let count = 0;
  for (const [personId, { caseId, action, recordType, sentAt }] of openAwaiting(run.state).all()) {
    const waited = hoursBetween(sentAt, run.now);
    if (waited < hours) continue;
    list({ personId, caseId, action, recordType, sentAt, hoursWaiting: BigInt(waited) });
    count += 1;
  }
  run.figure('Unanswered submissions', String(count));
  if (count === 0) return;
  const message = `submissions with no answer from FLORIDA after ${hours} hours: ${count}`;
  run.remark({ severity: 'warning', code: 'unanswered', message });
}

export function listUnsent(run: RunContext, list: List): void {
  for (const [personId, { caseId, action, rejectedAt, source }] of openUnsent(run.state).all()) {
    const hoursWaiting = BigInt(Math.max(0, hoursBetween(rejectedAt, run.now)));
    list({ personId, caseId, action, hoursWaiting, rejectedAt, source });
  }
}
