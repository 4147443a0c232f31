/** What staff see of the submissions that await an answer, and how they enter those that went by other means. */
import { column, isRealDay, UsageError } from '#sdk/format';
import { editEntries } from '#sdk/mapping';
import { RECORD_TYPE_BY_ACTION } from '../formats/codes.js';
import { AWAITING, type SentSubmission } from './awaiting.js';
import { toFullId } from './identity.js';
import { findAction } from './submission.js';

const DESCRIPTION = /^(.+) (\d{4}-\d\d-\d\d)(T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d)?$/;

export const awaitingEditor = editEntries({
  entriesName: 'children',
  entryName: 'child',
  collection: AWAITING,
  columns: { awaiting: column.text({ required: true }) },
  personal: ['key'],
  toRow: (sent: readonly SentSubmission[]) => ({
    awaiting: sent.map(({ action, sentAt }) => `${action} ${sentAt}`).join('; '),
  }),
  fromRow({ awaiting }, { key, before = [] }) {
    if (toFullId(key) !== key) throw new UsageError('key: expected all ten digits of a person id');
    // A submission that is named again keeps its case and PIN.
    const known = [...before];
    return awaiting.split(';').map((description) => {
      const entered = readSubmission(description.trim());
      const index = known.findIndex(
        ({ action, sentAt }) => action === entered.action && sentAt === entered.sentAt,
      );
      return (index >= 0 && known.splice(index, 1)[0]) || entered;
    });
  },
});

function readSubmission(description: string): SentSubmission {
  const [, name = '', day = '', time = 'T00:00:00'] = DESCRIPTION.exec(description) ?? [];
  const action = findAction(name);
  if (!action || !isRealDay(day))
    throw new UsageError(
      'awaiting: expected actions with their days, as in "Initial 2026-03-02; Change 2026-03-03"',
    );
  return { recordType: RECORD_TYPE_BY_ACTION[action], action, caseId: '', sentAt: day + time };
}
