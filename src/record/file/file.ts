import type { EncodedRecord } from '../codec/record-encoder.js';
import type { FullRecord } from '../codec/stored-record.js';
import type { RecordBatch } from '../codec/batch.js';
import type { Encoding } from '../../common/encoding/encodings.js';
import type { PlacedField, RecordLayout, Values } from '../layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';

/** How records are kept in a file, by the names that `--encoding` and `--framing` take. */
export interface PhysicalFormat {
  readonly encoding: string;
  readonly framing: string;
}

/** Framing by delimiters of a format's own, for a file that is neither lines nor blocks. */
export interface Delimiting {
  /** Cuts the file's text, which comes in arbitrary pieces, into records without their delimiters. */
  split(text: Iterable<string>): Iterable<string>;
  /** The text between two records, given their layouts' names; `undefined` stands for either end of the file. */
  between(previous: string | undefined, next: string | undefined): string;
}

/** What it took a pass over the whole file to learn. It is filled in as the file is opened. */
export interface Survey {
  asciiFamilyMember?: Encoding;
}

export interface ReadOptions extends Partial<PhysicalFormat> {
  /** Every layout that the file may hold. What is not given of the form is recognised with their help. */
  readonly layouts: readonly RecordLayout[];
  /** The record length in fixed framing, where it is not that of the longest layout. */
  readonly fixedLength?: number;
  readonly delimiting?: Delimiting;
  /** RecordContext that opens one file several times gives the same one each time. */
  readonly survey?: Survey;
}

export interface WriteOptions extends PhysicalFormat {
  readonly layouts: readonly RecordLayout[];
  readonly fixedLength?: number;
  readonly delimiting?: Delimiting;
}

/** The record that a cursor stands on, before anything is known of its layout. */
export interface RawRecord {
  /** Counted from 1. */
  readonly number: number;
  /** In columns, without line end or descriptor word. */
  readonly length: number;
  /** The text of some columns, counted from 1, with blanks beyond the record's end. */
  text(start: number, length: number): string;
}

/**
 * Walks a file one record at a time. It is synchronous, so that a record costs no promise; the gateway runs
 * it off the main thread. A fault that leaves the rest unreadable is thrown as a `RecordFileError`.
 */
export interface RecordCursor extends RawRecord {
  readonly form: PhysicalFormat;
  /** Where the record begins in the file, in bytes. */
  readonly offset: number;
  next(): boolean;
  isLast(): boolean;
  /** Length, pictures and rules. A short line counts as padded with blanks; the caller may be stricter. */
  check(layout: RecordLayout): readonly Issue[];
  /** Decodes a field when it is asked for, and stays valid after `next`. A field with bad bytes gives `null`. */
  view(layout: RecordLayout): Values;
  /** Decodes just these fields, at once. It is compiled for each array of names, so give the same one each time. */
  pick(layout: RecordLayout, names: readonly string[]): Values;
  /**
   * What a sound record holds beyond its values, such as text in FILLER or an unusual sign, as a short text. With it
   * `append` gives the same bytes back. An ordinary record has none. It may hold personal data.
   */
  residue(layout: RecordLayout): string | undefined;
  /** The record's code units with each field at its offset. They are valid only until `next`. */
  atFullSize(layout: RecordLayout): FullRecord;
  /**
   * Up to `most` of the next records, unchecked, without passing over them. They are like the record in hand in length
   * and in the fields given, and are not the file's last. Not every form and layout has runs.
   */
  ahead(layout: RecordLayout, alike: readonly PlacedField[], most: number): RecordBatch | undefined;
  /** Passes over what is left of the run that `ahead` gave. No record is then in hand until `next`. */
  skip(run: RecordBatch): void;
  /** Gives, for each record of the last run, what `view` would, or with `names` what `pick` would. */
  valuesIn(run: RecordBatch, names?: readonly string[]): (index: number) => Values;
  /** As `framedBytes`, for a record of the last run. */
  framedBytesIn(run: RecordBatch, index: number): Uint8Array;
  /** The record as a file of this form would hold it, so that several can be joined into such a file. */
  framedBytes(): Uint8Array;
  close(): void;
}

export type { EncodedRecord };

export interface RecordFileWriter {
  /** How many records have been appended. */
  readonly count: number;
  /** Appends all of the records or, if any breaks its pictures or rules with an error, none of them. */
  append(records: readonly EncodedRecord[]): readonly Issue[];
  /** An empty run with room for `most` records, to be made in place. Not every form and layout has runs. */
  beginRun(layout: RecordLayout, most: number): RecordBatch | undefined;
  /** Makes the next record of the run that was last begun, without counting it. Gives `false` if it has any problem. */
  makeNext(run: RecordBatch, values: Values): boolean;
  /** Appends, unchecked, what is left of the run that was last begun. */
  appendRun(run: RecordBatch): void;
  /** What `append` would say, without appending. */
  problemsOf(records: readonly EncodedRecord[]): readonly Issue[];
  /** Appends a record unchecked, to be replaced by one of the same length once its totals are known. */
  reserve(record: EncodedRecord): (values: Values) => readonly Issue[];
  /** Flushes, syncs and closes the file. */
  close(): void;
  /** Closes the file, if it is still open, without flushing. The caller removes it. */
  abandon(): void;
}
