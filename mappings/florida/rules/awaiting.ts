import { setting, type OpenItemKind, type State } from '#sdk/mapping';
import type { Action, TransactionType } from '../formats/codes.js';
import { keptByPerson, ListsByPerson } from './by-person.js';

/** A submission that FLORIDA has not answered. Sites have these in their state: only add optional fields. */
export interface SentSubmission {
  readonly recordType: TransactionType;
  readonly action: Action;
  /** The FSFN case, or `''`. */
  readonly caseId: string;
  /** When it was put in a file, as wall time. */
  readonly sentAt: string;
  readonly floridaPin?: string;
  readonly floridaCaseNumber?: string;
  readonly fingerprint?: string;
}

export type Awaiting = ListsByPerson<SentSubmission>;

export const AWAITING = 'awaiting';

export function openAwaiting(state: State): Awaiting {
  return new ListsByPerson(state, AWAITING);
}

export const UNANSWERED: OpenItemKind = {
  name: 'unanswered',
  title: 'submissions that FLORIDA has not answered',
  alertAfterHours: 72,
  keptIn: keptByPerson(AWAITING, ({ sentAt }: SentSubmission) => sentAt),
};

export const unansweredSettings = { answerWithinHours: setting.count().default(UNANSWERED.alertAfterHours) };

export function hoursBetween(since: string, now: string): number {
  return Math.floor((Date.parse(`${now}Z`) - Date.parse(`${since}Z`)) / 3_600_000);
}
