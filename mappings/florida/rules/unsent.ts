/** The submissions that were rejected or made to wait. Each stays open until it is sent, or a person dismisses it. */
import type { Issue } from '#sdk/format';
import type { At, OpenItemKind, State } from '#sdk/mapping';
import { isOlder, newest } from '../../shared/stamps.js';
import type { Action } from '../formats/codes.js';
import { isElement, type Submission } from '../formats/fsfn-submission.js';
import { keptByPerson, ListsByPerson } from './by-person.js';
import { findAction, fingerprintSubmission, listGiven } from './submission.js';
import { toFullId } from './identity.js';

/** Sites have these in their state: only add optional fields. */
export interface UnsentSubmission {
  /** `''` if it could not be read. */
  readonly action: Action | '';
  readonly caseId: string;
  /** The names of the elements that a change was to carry. */
  readonly elements: readonly string[];
  readonly submittedOn?: string;
  readonly fingerprint: string;
  /** When it was first rejected, and when last, as wall time. */
  readonly rejectedAt: string;
  readonly lastRejectedAt: string;
  /** The file and the place in it. */
  readonly source: string;
}

export type Unsent = ListsByPerson<UnsentSubmission>;

const COLLECTION = 'unsent';

/** Stands for every child whose person id could not be read. */
const UNKNOWN_PERSON = '0000000000';

export function openUnsent(state: State): Unsent {
  return new ListsByPerson(state, COLLECTION);
}

export const UNSENT: OpenItemKind = {
  name: 'unsent',
  title: 'submissions that were rejected and have not reached FLORIDA',
  alertAfterHours: 4,
  keptIn: keptByPerson(COLLECTION, ({ rejectedAt }: UnsentSubmission) => rejectedAt),
};

export function noteUnsent(
  unsent: Unsent,
  row: Partial<Submission>,
  errors: readonly Issue[],
  at: At,
  now: string,
): void {
  const personId = toFullId(row.personId) ?? UNKNOWN_PERSON;
  const action = findAction(row.action ?? '') ?? '';
  const noted: UnsentSubmission = {
    action,
    caseId: toFullId(row.caseId) ?? '',
    elements: action === 'Change' || action === '' ? listIntended(row, errors) : [],
    // A day to come is a slip, and would make the correction look older than what it corrects.
    submittedOn: row.submittedOn && !isOlder(now, row.submittedOn) ? row.submittedOn : undefined,
    fingerprint: fingerprintSubmission(row),
    rejectedAt: now,
    lastRejectedAt: now,
    source: `${at.file}, record ${at.number}`,
  };
  const isRetryOf = (other: UnsentSubmission): boolean =>
    personId !== UNKNOWN_PERSON &&
    other.lastRejectedAt !== now &&
    other.action === action &&
    other.elements.join() === noted.elements.join();

  const entries = unsent.of(personId);
  const earlier =
    entries.find((other) => personId !== UNKNOWN_PERSON && other.fingerprint === noted.fingerprint) ??
    entries.find(isRetryOf);
  if (!earlier) return unsent.set(personId, [...entries, noted]);
  const submittedOn = newest(earlier.submittedOn, noted.submittedOn);
  const again = { ...noted, rejectedAt: earlier.rejectedAt, submittedOn };
  unsent.set(personId, entries.with(entries.indexOf(earlier), again));
}

/** An element that could not be read is blank in the row, and is known by its error. */
function listIntended(row: Partial<Submission>, errors: readonly Issue[]): string[] {
  const unreadable = errors.flatMap(({ code, field }) =>
    code !== 'required' && field && isElement(field) ? [[field, true] as const] : [],
  );
  return listGiven({ ...row, ...Object.fromEntries(unreadable) }).sort();
}

/**
 * Closes the one unsent submission that a sent one stands for. A repeat of what was sent before stands only for
 * itself, since it cannot be the correction of anything later.
 */
export function closeUnsent(
  unsent: Unsent,
  personId: string,
  sent: Submission,
  action: Action,
  isRepeat: boolean,
): void {
  const print = fingerprintSubmission(sent);
  if (unsent.take(personId, (entry) => entry.fingerprint === print) || isRepeat) return;
  const given = listGiven(sent);
  const isCovered = (entry: UnsentSubmission): boolean =>
    (entry.action === action || entry.action === '') &&
    !isOlder(sent.submittedOn, entry.submittedOn) &&
    entry.elements.every((element) => given.includes(element));
  unsent.take(personId, isCovered);
}
