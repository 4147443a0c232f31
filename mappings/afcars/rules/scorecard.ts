import type { Issue } from '#sdk/format';
import {
  newErrorCounts,
  totalErrors,
  twoDigits,
  type Element,
  type ErrorCounts,
} from '../../shared/federal/elements.js';
import { percent } from '../../shared/federal/reports.js';
import { canonicalId } from '../../shared/identity.js';
import type { Submission } from './ranges.js';
import {
  daysFrom,
  failsMissingData,
  failsTimeliness,
  MISSING_DATA_PERCENT,
  TIMELY_DAYS,
  TIMELY_PERCENT,
  type Assessment,
  type DetailStandards,
} from './standards.js';

interface Timeliness {
  readonly event: number;
  readonly entered: Element<Submission>;
  subject: number;
  timely: number;
}

const ERROR_LETTERS = { missing: 'M', 'out-of-range': 'R', inconsistent: 'I' } as const;

/** Counts the errors and late entries of a file's foster care or adoption records, for the compliance standards. */
export class Scorecard {
  records = 0;
  readonly scores: readonly { readonly element: Element<Submission>; readonly counts: ErrorCounts }[];
  readonly timeliness: readonly Timeliness[];
  /** A line for each record that has something to correct, if a report is wanted. */
  readonly corrections: string[] = [];
  private readonly recordNumbers = new Set<string>();

  constructor(
    readonly standards: DetailStandards,
    private readonly keepsCorrections: boolean,
  ) {
    const { elements, transactions } = standards;
    this.scores = elements.map((element) => ({ element, counts: newErrorCounts() }));
    this.timeliness = elements.flatMap((entered) =>
      transactions
        .filter((transaction) => transaction.entered === entered.number)
        .map(({ event }) => ({ event, entered, subject: 0, timely: 0 })),
    );
  }

  /** Counts a record. Gives its warnings for late entry and for a repeated record number. */
  add(position: number, assessment: Assessment): Issue[] {
    const { lookup, errors, isScored } = assessment;
    const marks: string[] = [];
    this.records += 1;
    for (const { element, counts } of this.scores) {
      if (!isScored(element.number)) continue;
      counts.subject += 1;
      const error = errors.get(element.number);
      if (!error) continue;
      counts[error] += 1;
      marks.push(twoDigits(element.number) + ERROR_LETTERS[error]);
    }
    const late = this.timeliness.filter((timeliness) => countEntry(timeliness, assessment) === 'late');
    marks.push(...late.map(({ entered }) => `${entered.number}L`));
    const recordNumber = lookup(this.standards.recordNumber);
    if (this.keepsCorrections && marks.length > 0)
      this.corrections.push([String(position).padStart(7), recordNumber.padEnd(13), ...marks].join(' '));
    return [...late.map(lateEntry), ...this.repeats(recordNumber)];
  }

  /** The standards that the file as a whole does not meet. */
  shortfalls(): Issue[] {
    const { title } = this.standards;
    const incomplete = this.scores
      .filter(({ counts }) => failsMissingData(counts))
      .map(({ element, counts }): Issue => {
        const rate = percent(totalErrors(counts), counts.subject);
        const message = `${title}: in error in ${rate} of the scored records, and ${MISSING_DATA_PERCENT}% or more fails`;
        return { severity: 'warning', code: 'not-compliant', field: element.field, message };
      });
    const untimely = this.timeliness.filter(failsTimeliness).map(({ entered, timely, subject }): Issue => {
      const message = `${title}: entered within ${TIMELY_DAYS} days in ${percent(timely, subject)} of the records, and under ${TIMELY_PERCENT}% fails`;
      return { severity: 'warning', code: 'not-timely', field: entered.field, message };
    });
    return [...incomplete, ...untimely];
  }

  private repeats(recordNumber: string): Issue[] {
    if (recordNumber === '') return [];
    const isNew = this.recordNumbers.size < this.recordNumbers.add(canonicalId(recordNumber)).size;
    const message = 'an earlier record has the same record number, and a child has one record';
    return isNew ? [] : [{ severity: 'warning', code: 'duplicate', message }];
  }
}

/** An event without a usable transaction date is not timely, but it has had its warning already. */
function countEntry(timeliness: Timeliness, { lookup }: Assessment): 'late' | undefined {
  if (lookup(timeliness.event) === '') return undefined;
  timeliness.subject += 1;
  const days = daysFrom(lookup, timeliness.event, timeliness.entered.number);
  if (days === undefined) return undefined;
  if (days > TIMELY_DAYS) return 'late';
  timeliness.timely += 1;
  return undefined;
}

function lateEntry({ event, entered: { field, columns } }: Timeliness): Issue {
  const message = `entered more than ${TIMELY_DAYS} days after the event (${event})`;
  return { severity: 'warning', code: 'late-entry', field, columns, message };
}
