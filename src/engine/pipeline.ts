/**
 * The one loop behind every file command, every route and the console's file check.
 *
 *     source ──► step ──► sinks
 *                  └────► tally
 *
 * A source reads and validates the records of one file, or the rows of one table. The step decides what becomes of
 * each valid record, and writes whatever it makes of it. The tally counts every record once, as used, filtered or
 * rejected. The sinks see each record with its outcome; one of them always keeps the rejected records.
 */
import { FileError } from '../common/errors/errors.js';
import type { ReadRecord } from '../format/model/format.js';
import { type At, filtered, type Outcome } from './mapping/mapping.js';
import type { ResultBuilder } from './results/builder.js';
import type { InputResult } from './results/result.js';
import { type Counts, TallyCounter } from './results/tally.js';
import { type RejectsCopier, RejectsSink } from './sinks/rejects.js';

/** One pass over one file. `R` is a record with whatever else this kind of source knows about it. */
export interface Source<R extends ReadRecord> {
  /** What findings call the file. */
  readonly file: string;
  /** The decimal places of its amounts, if it has amounts. */
  readonly amountScale: number | undefined;
  /** How its rejected records are copied into a file that can be corrected and sent in again. */
  readonly rejects: RejectsCopier<R>;
  /** The numbers of the records that a repair has dropped. They are filtered, and the step never sees them. */
  readonly dropped?: ReadonlySet<number>;
  /** Yields every record, valid or not, and reports what is wrong with it. */
  records(): Iterable<R>;
  /** Whether a record is a header, trailer or marker of the file. */
  isControl(record: R): boolean;
  /** A record's amount in minor units, or `undefined` if that cannot be read. */
  readAmount(record: R): bigint | undefined;
  /** Where a record stands, with the means to report an issue there. */
  locate(record: R): At;
  /** Describes the file, once all of it has been read. `read` is the number of records in the tally. */
  finish(read: number): Omit<InputResult, keyof Counts | 'file'>;
}

export interface Step<R extends ReadRecord> {
  /** Decides what becomes of a valid record. */
  process(record: R, at: At): Outcome;
  /** Decides what becomes of an invalid detail record. Without it, such a record is rejected. */
  processInvalid?(record: R, at: At): Outcome;
  /** Whether it is given the control records too. If not, the tally leaves them out. */
  readonly takesControls?: boolean;
}

export interface Sink<R extends ReadRecord> {
  /** Sees every record of the source in order. A control record that the step does not take has no outcome. */
  add(record: R, outcome: Outcome | undefined): void;
}

/**
 * Processes the records after a valid one in batches, for as long as it can, with the very result that the step
 * would give. It adds a batch to the tally at once, and calls `conclude` only for a record that needs it.
 */
export type FastPath<R extends ReadRecord> = (
  last: R,
  tally: TallyCounter,
  conclude: (record: R, outcome: Outcome) => void,
) => void;

export interface Pipeline<R extends ReadRecord> {
  readonly source: Source<R>;
  readonly step: Step<R>;
  readonly sinks?: readonly Sink<R>[];
  /** It is not taken when there are `sinks`, because they must see every record. */
  readonly fastPath?: FastPath<R>;
}

/** The outcome of a record that failed validation. The source has already reported why. */
export const invalid: Outcome = { is: 'rejected', remarks: [] };

const DROPPED = filtered('dropped by an operator');

/** Puts every record of the source through the step, and adds the file's tally to the results. */
export function runPipeline<R extends ReadRecord>(pipeline: Pipeline<R>, results: ResultBuilder): void {
  const { source, step } = pipeline;
  const { file, dropped } = source;
  const tally = new TallyCounter(source.amountScale);
  const rejects = new RejectsSink(file, source.rejects, results);
  const sinks = [rejects, ...(pipeline.sinks ?? [])];
  const fastPath = pipeline.sinks?.length ? undefined : pipeline.fastPath;

  const conclude = (record: R, outcome: Outcome): void => {
    tally.add(outcome, source.readAmount(record));
    if (outcome.is === 'rejected') {
      for (const issue of outcome.remarks) source.locate(record).remark(issue);
      // A file cannot go without one of its headers or trailers, so this record cannot be skipped.
      if (source.isControl(record)) results.failed = true;
    }
    for (const sink of sinks) sink.add(record, outcome);
  };

  try {
    for (const record of source.records()) {
      if (dropped?.has(record.number)) {
        conclude(record, DROPPED);
      } else if (source.isControl(record) && !step.takesControls) {
        for (const sink of sinks) sink.add(record, undefined);
      } else if (record.sound) {
        conclude(record, step.process(record, source.locate(record)));
        fastPath?.(record, tally, conclude);
      } else {
        conclude(record, step.processInvalid?.(record, source.locate(record)) ?? invalid);
      }
    }
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    results.report(
      { file, record: error.record },
      { severity: 'error', code: error.code, message: error.message },
    );
  } finally {
    rejects.close();
  }
  const counts = tally.summarize();
  const { name, ...description } = source.finish(counts.read);
  results.inputs.push({ name, file, ...description, ...counts, ...rejects.summarize() });
}
