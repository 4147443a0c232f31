/** The rules on a submission as one of a child's series: what may follow what. */
import type { Issue } from '#sdk/format';
import { filtered, rejected, type At, type Collection, type Outcome, type RunContext } from '#sdk/mapping';
import { Corrections } from '../../shared/corrections.js';
import { isOlder, newest } from '../../shared/stamps.js';
import type { Action, TransactionType } from '../formats/codes.js';
import type { Submission } from '../formats/fsfn-submission.js';
import { hoursBetween, openAwaiting, type Awaiting } from './awaiting.js';
import { toFullId } from './identity.js';
import { fingerprintSubmission } from './submission.js';
import { closeUnsent, noteUnsent, openUnsent, type Unsent } from './unsent.js';

/** What has been sent for a child. Sites have these in their state: only add optional fields. */
interface History {
  /** The newest `submittedOn`. */
  readonly stamp?: string;
  /** The later of the last application and the last closure. */
  readonly standing?: 'Initial' | 'Closure';
  /** Those of the latest submissions, oldest first. */
  readonly fingerprints: readonly string[];
}

/** A submission that has passed its own checks. */
export interface Candidate {
  /** All ten digits. */
  readonly personId: string;
  readonly submission: Submission;
  readonly action: Action;
  readonly recordType: TransactionType;
}

const REMEMBERED_SUBMISSIONS = 50;

export class Sequence {
  private readonly histories: Collection<History>;
  private readonly awaiting: Awaiting;
  private readonly unsent: Unsent;
  private readonly corrections: Corrections;

  constructor(
    private readonly run: RunContext & { readonly settings: { readonly answerWithinHours: number } },
  ) {
    this.histories = run.state.collection('sent');
    this.awaiting = openAwaiting(run.state);
    this.unsent = openUnsent(run.state);
    this.corrections = new Corrections(run);
  }

  /** The outcome of a submission that must not go, or `undefined` if it may. */
  refuse({ personId, submission, action }: Candidate, at: At): Outcome | undefined {
    const { stamp, fingerprints } = this.history(personId);
    const print = fingerprintSubmission(submission);
    const isStale = isOlder(submission.submittedOn, stamp);
    if (isStale && !fingerprints.includes(print)) {
      const message =
        'a newer submission of this child has gone: if this one still holds, submit it again in FSFN';
      return rejected('stale-extract', 'submittedOn', message);
    }
    if (!isStale && !(action === 'Card Request' && this.isUnderWay(personId, print))) return undefined;
    warn(at, 'sent-before', 'the same submission has been sent, and does not go again');
    this.unsent.take(personId, (entry) => entry.fingerprint === print);
    return filtered('sent before');
  }

  /** Records a submission that has been written, and warns if it is out of its order. */
  noteSent(candidate: Candidate, at: At): void {
    const { personId, submission, action, recordType } = candidate;
    const { now } = this.run;
    const history = this.history(personId);
    const fingerprint = fingerprintSubmission(submission);
    const isRepeat = history.fingerprints.includes(fingerprint);

    this.corrections.flagIfOvertaken(personId, submission, at);
    this.corrections.noteAccepted(personId, submission, at);
    closeUnsent(this.unsent, personId, submission, action, isRepeat);
    if (isRepeat) warn(at, 'repeated-submission', 'the same submission has been sent before, and goes again');
    else this.flagOutOfOrder(candidate, history, at);

    // A day to come is a slip, and must not shut out the submissions that follow.
    const stamp = isOlder(now, submission.submittedOn) ? undefined : submission.submittedOn;
    this.histories.set(personId, {
      stamp: newest(history.stamp, stamp),
      standing: action === 'Initial' || action === 'Closure' ? action : history.standing,
      fingerprints: [...history.fingerprints, fingerprint].slice(-REMEMBERED_SUBMISSIONS),
    });
    const { caseId, floridaPin, floridaCaseNumber } = submission;
    const sent = { recordType, action, caseId, floridaPin, floridaCaseNumber, fingerprint, sentAt: now };
    this.awaiting.set(personId, [...this.awaiting.of(personId), sent]);
  }

  noteRejected(row: Partial<Submission>, errors: readonly Issue[], at: At): void {
    noteUnsent(this.unsent, row, errors, at, this.run.now);
    this.corrections.noteRejected(toFullId(row.personId) ?? '', row, errors);
  }

  private flagOutOfOrder({ personId, action }: Candidate, { standing }: History, at: At): void {
    if (action === 'Initial') {
      if (standing === 'Initial')
        warn(at, 'second-initial', 'another Initial of this person id has been sent, and no closure since');
    } else if (this.unsent.of(personId).some((entry) => entry.action === 'Initial')) {
      warn(at, 'before-initial', "this child's Initial was rejected, and has not reached FLORIDA");
    } else if (standing === 'Closure') {
      warn(at, 'after-closure', 'a closure of this child has been sent, and no Initial since');
    }
  }

  /** Whether FLORIDA has the same submission, and still has time to answer it. */
  private isUnderWay(personId: string, print: string): boolean {
    const { now, settings } = this.run;
    return this.awaiting
      .of(personId)
      .some(
        (sent) => sent.fingerprint === print && hoursBetween(sent.sentAt, now) < settings.answerWithinHours,
      );
  }

  private history(personId: string): History {
    return this.histories.get(personId) ?? { fingerprints: [] };
  }
}

function warn(at: At, code: string, message: string): void {
  at.remark({ severity: 'warning', code, message });
}
