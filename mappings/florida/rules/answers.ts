/** Which submission an answer settles. */
import type { At, State } from '#sdk/mapping';
import { FLORIDA_CHANGE } from '../formats/return.js';
import { openAwaiting, type Awaiting, type SentSubmission } from './awaiting.js';
import { ListsByPerson } from './by-person.js';
import { areOtherIds, fingerprint as digest } from './identity.js';

/** What a record from FLORIDA says of whose it is. */
export interface Answer {
  readonly recordType: string;
  readonly personId: string;
  readonly caseId: string;
  readonly floridaCaseNumber: string;
  readonly previousPin: string;
  readonly floridaPin: string;
  readonly fingerprint: string;
}

/** A record that has been passed on to FSFN. Sites have these in their state: only add optional fields. */
interface Received {
  readonly fingerprint: string;
  /** When it first came, or last settled a submission, as wall time. */
  readonly at: string;
}

export interface Match {
  readonly settles?: SentSubmission;
  /** It came before, and a newer record of the child has come since. */
  readonly isOutdated?: boolean;
}

const REMEMBERED_RECORDS = 50;

export class Answers {
  private readonly awaiting: Awaiting;
  private readonly isRepeatedFile: boolean;
  private readonly received: ListsByPerson<Received>;
  /** The answers that have settled something in this run, each with its place. */
  private readonly settling = new Map<string, Pick<At, 'file' | 'number'>>();

  constructor(
    state: State,
    private readonly now: string,
    /** Those of all the run's records, in order. */
    fingerprints: readonly string[],
  ) {
    this.awaiting = openAwaiting(state);
    this.received = new ListsByPerson(state, 'received');
    this.isRepeatedFile = noteFile(state, fingerprints, now);
  }

  /** Finds the oldest submission that a record answers, and warns of whatever is in doubt. */
  match(answer: Answer, at: At): Match {
    const received = this.received.of(answer.personId);
    const earlier = received.find(({ fingerprint }) => fingerprint === answer.fingerprint);
    if (answer.recordType === FLORIDA_CHANGE) {
      // FLORIDA may really have changed something back, and a worker reviews each change in any case.
      if (earlier)
        warn(at, 'repeated-answer', 'the same change has come before; it is passed on all the same');
      return {};
    }
    const ofType = this.awaiting
      .of(answer.personId)
      .filter(({ recordType }) => recordType === answer.recordType);
    const fitting = ofType.filter((sent) => !findConflict(sent, answer));
    if (earlier) return this.matchRepeat(answer, fitting, earlier, earlier === received.at(-1), at);

    const [settles] = fitting;
    const [other] = ofType;
    if (settles) return { settles };
    if (other) {
      const message = `is not that of the ${answer.recordType} that awaits an answer, which stays open; the record is passed on`;
      warn(at, 'mismatched-answer', message, findConflict(other, answer));
    } else {
      const message = `no ${answer.recordType} for this person awaits an answer; it is passed on all the same`;
      warn(at, 'unmatched-answer', message);
    }
    return {};
  }

  /** Records an answer that has been passed on. */
  settle({ personId, fingerprint }: Answer, { settles }: Match, at: At): void {
    const received = this.received.of(personId);
    const earlier = received.find((each) => each.fingerprint === fingerprint);
    const latest = earlier && !settles ? earlier : { fingerprint, at: this.now };
    const others = received.filter((each) => each !== earlier);
    this.received.set(personId, [...others, latest].slice(-REMEMBERED_RECORDS));
    if (!settles) return;
    const settled = JSON.stringify(settles);
    this.awaiting.take(personId, (sent) => JSON.stringify(sent) === settled);
    this.settling.set(fingerprint, { file: at.file, number: at.number });
  }

  /**
   * An answer acts once. But most changes leave a child's benefits as they were, and so are answered alike: such an
   * answer may settle a CHG that was sent after it last came, or one more for each time that it stands in one file.
   */
  private matchRepeat(
    answer: Answer,
    fitting: readonly SentSubmission[],
    earlier: Received,
    isLatest: boolean,
    at: At,
  ): Match {
    const twin = this.settling.get(answer.fingerprint);
    const isInSameFile = twin?.file === at.file && twin.number < at.number;
    const settles = fitting.find(
      ({ recordType, sentAt }) =>
        recordType === 'CHG' && !this.isRepeatedFile && (isInSameFile || sentAt > earlier.at),
    );
    if (settles) {
      warn(
        at,
        'repeated-answer',
        `the same answer has come before; it is taken to settle a later ${settles.action}`,
      );
      return { settles };
    }
    const fate = isLatest ? 'it is passed on' : 'a newer one has come since, so it is not passed on';
    warn(at, 'repeated-answer', `the same answer has come before, and settles nothing; ${fate}`);
    return { isOutdated: !isLatest };
  }
}

/** Records a file, and tells whether it has come before. One answer alone may be the same by chance, but not several. */
function noteFile(state: State, fingerprints: readonly string[], now: string): boolean {
  if (new Set(fingerprints).size < 2) return false;
  const files = state.collection<string>('received-files');
  const key = digest(fingerprints);
  if (files.get(key)) return true;
  files.set(key, now);
  return false;
}

/** The field in which an answer contradicts a submission. What either of them leaves blank contradicts nothing. */
function findConflict(sent: SentSubmission, answer: Answer): string | undefined {
  if (areOtherIds(sent.caseId, answer.caseId)) return 'CASE-ID';
  // Section 1.2.1: with a new PIN, FLORIDA sends the old one too.
  const pins = [answer.floridaPin, answer.previousPin].filter(Boolean);
  if (pins.every((pin) => areOtherIds(sent.floridaPin, pin))) return 'FLORIDA-PIN';
  // Section 1.3: an application may open a new case.
  const isOtherCase =
    sent.action !== 'Initial' && areOtherIds(sent.floridaCaseNumber, answer.floridaCaseNumber);
  return isOtherCase ? 'FLORIDA-CASE-NUMBER' : undefined;
}

function warn(at: At, code: string, message: string, field = 'PERSON-ID'): void {
  at.remark({ severity: 'warning', code, field, message });
}
