import { column, type RowOf } from '#sdk/format';
import { setting, type Collection, type RunContext, type State } from '#sdk/mapping';
import type { Action, TransactionType } from '../formats/codes.js';

export const FLORIDA_STATE = 'florida';

/** A submission that FLORIDA has not answered. Sites have these in their state: only add optional fields. */
export interface SentSubmission {
  readonly recordType: TransactionType;
  readonly action: Action;
  /** The FSFN case, or `''`. */
  readonly caseId: string;
  /** When it was put in a file, as wall time. */
  readonly sentAt: string;
}

export const unansweredSettings = { answerWithinHours: setting.count().default(72) };

export const unansweredColumns = {
  personId: column.identifier(10),
  caseId: column.identifier(10),
  action: column.text(),
  recordType: column.text(),
  sentAt: column.text(),
  hoursWaiting: column.number(0),
};

const HOUR_MS = 3_600_000;

/** The submissions that await an answer, by person id, each person's in the order sent. */
export class Awaiting {
  private readonly byPerson: Collection<readonly SentSubmission[]>;

  constructor(state: State) {
    this.byPerson = state.collection('awaiting');
  }

  of(personId: string): readonly SentSubmission[] {
    return this.byPerson.get(toKey(personId)) ?? [];
  }

  set(personId: string, submissions: readonly SentSubmission[]): void {
    if (submissions.length > 0) this.byPerson.set(toKey(personId), submissions);
    else this.byPerson.delete(toKey(personId));
  }

  *overdue(now: string, hours: number): Iterable<RowOf<typeof unansweredColumns>> {
    for (const [personId, submissions] of this.byPerson.entries()) {
      for (const submission of submissions) {
        const waited = Math.floor((Date.parse(`${now}Z`) - Date.parse(`${submission.sentAt}Z`)) / HOUR_MS);
        if (waited >= hours) yield { personId, ...submission, hoursWaiting: BigInt(waited) };
      }
    }
  }
}

function toKey(personId: string): string {
  return personId.padStart(10, '0');
}

/** Hands each overdue submission to `list`, and warns if there are any. */
export function reportUnanswered(
  awaiting: Awaiting,
  run: RunContext & { readonly settings: { readonly answerWithinHours: number } },
  list: (row: RowOf<typeof unansweredColumns>) => void,
): void {
  const hours = run.settings.answerWithinHours;
  let count = 0;
  for (const row of awaiting.overdue(run.now, hours)) {
    list(row);
    count += 1;
  }
  run.figure('Unanswered submissions', String(count));
  if (count === 0) return;
  const message = `submissions with no answer from FLORIDA after ${hours} hours: ${count}`;
  run.remark({ severity: 'warning', code: 'unanswered', message });
}
