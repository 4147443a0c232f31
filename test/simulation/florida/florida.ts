/** A model of FLORIDA: it knows what it has been told, and what it has answered. */
import { idsOf, type Submission } from './fsfn.js';

export const RECORD_TYPES = { Initial: 'APP', Change: 'CHG', 'Card Request': 'CHG', Closure: 'CLS' } as const;

export type Answer = Readonly<Record<string, string>>;

export interface Received {
  readonly submission: Submission;
  /** The number of the day on which it came. */
  readonly on: number;
  isAnswered: boolean;
}

export class Florida {
  readonly received: Received[] = [];

  /** Everything that has come for a child, in the order in which it came. */
  of(child: number): Received[] {
    return this.received.filter(({ submission }) => submission.child === child);
  }

  has(submission: Submission): boolean {
    return this.received.some((each) => each.submission === submission);
  }

  newestDay(child: number): string {
    return this.of(child).at(-1)?.submission.day ?? '';
  }

  /** All of a child's changes are answered alike, as they leave the benefits as they were. */
  answer(received: Received): Answer {
    received.isAnswered = true;
    const { child, action, day } = received.submission;
    const [year, month, date] = day.split('-');
    const decided = `${month}${date}${year}`;
    return {
      ...answerFor(child, RECORD_TYPES[action]),
      ...(action === 'Initial' && { 'EFFECTIVE-FROM': decided }),
      ...(action === 'Closure' && { 'PROGRAM-STATUS': 'C', 'CLOSURE-DATE': decided }),
    };
  }

  /** An answer that bears the child's person id, and the case or the PIN of another. */
  stray(child: number, recordType: string, field: 'CASE-ID' | 'FLORIDA-PIN'): Answer {
    return { ...answerFor(child, recordType), [field]: '0999999999' };
  }
}

function answerFor(child: number, recordType: string): Answer {
  const { personId, caseId, floridaPin, floridaCaseNumber } = idsOf(child);
  return {
    'RECORD-TYPE': recordType,
    'PERSON-ID': personId,
    'CASE-ID': caseId,
    'FLORIDA-CASE-NUMBER': floridaCaseNumber,
    'FLORIDA-PIN': floridaPin,
    'PROGRAM-CODE': 'MCFE',
    'PROGRAM-STATUS': 'O',
  };
}
