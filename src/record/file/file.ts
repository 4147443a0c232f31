import type { EncodedRecord } from '../codec/record-encoder.js';
import type { FullRecord } from '../codec/stored-record.js';
import type { RecordBatch } from '../codec/batch.js';
import type { PreScan } from '../framing/window.js';
import type { PlacedField, RecordLayout, Values } from '../layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';

/** How records are stored in a file, by the names that `--encoding` and `--framing` take. */
export interface PhysicalFormat {
  readonly encoding: string;
  readonly framing: string;
}

/** A format's own delimiters, for a file that is in neither lines nor blocks. */
export interface Delimiting {
  /** Cuts the file's text, which comes in arbitrary pieces, into records without their delimiters. */
  split(text: Iterable<string>): Iterable<string>;
  /** The text between two records, given their layouts' names; `undefined` stands for either end of the file. */
  between(previous: string | undefined, next: string | undefined): string;
}

export interface ReadOptions extends Partial<PhysicalFormat> {
  /** Every layout that the file may hold. They help to detect an encoding or framing that is not given. */
  readonly layouts: readonly RecordLayout[];
  /** The record length in fixed framing, where it is not that of the longest layout. */
  readonly fixedLength?: number;
  readonly delimiting?: Delimiting;
  /** Pass the same object each time that one file is opened, so that it is pre-scanned only once. */
  readonly preScan?: PreScan;
}

export interface WriteOptions extends PhysicalFormat {
  readonly layouts: readonly RecordLayout[];
  readonly fixedLength?: number;
  readonly delimiting?: Delimiting;
}

/** A cursor's current record, before anything is known of its layout. */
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
 * it off the main thread. An error that leaves the rest unreadable is thrown as a `FileError`.
 */
export interface RecordCursor extends RawRecord {
  readonly form: PhysicalFormat;
  /** Where the record begins in the file, in bytes. */
  readonly offset: number;
  next(): boolean;
  isLast(): boolean;
  /** Checks the length, pictures and rules. A short line counts as padded with blanks; the caller may be stricter. */
  check(layout: RecordLayout): readonly Issue[];
  /** Returns a lazy record, which decodes a field when it is read and stays valid after `next`. A bad field is `null`. */
  lazyRecord(layout: RecordLayout): Values;
  /** Decodes just these fields, at once. It is compiled for each array of names, so pass the same array each time. */
  pick(layout: RecordLayout, names: readonly string[]): Values;
  /**
   * Returns, as a short text, what a valid record holds beyond its values, such as text in FILLER or an unusual sign.
   * With it, `append` writes the same bytes back. An ordinary record has none. It may hold personal data.
   */
  unmappedBytes(layout: RecordLayout): string | undefined;
  /** The record's code units with each field at its offset. They are valid only until `next`. */
  atFullSize(layout: RecordLayout): FullRecord;
  /**
   * Returns a batch of up to `most` of the next records, unchecked, without moving the cursor. They equal the current
   * record in length and in the `alike` fields. The file's last record is never in a batch, and not every physical
   * format and layout allows batches.
   */
  ahead(layout: RecordLayout, alike: readonly PlacedField[], most: number): RecordBatch | undefined;
  /** Moves past the records that remain in the batch from `ahead`. There is then no current record until `next`. */
  skip(batch: RecordBatch): void;
  /** Returns a function that gives a lazy record for each record of the latest batch, or with `names` what `pick` would. */
  valuesIn(batch: RecordBatch, names?: readonly string[]): (index: number) => Values;
  /** Like `framedBytes`, for a record of the latest batch. */
  framedBytesIn(batch: RecordBatch, index: number): Uint8Array;
  /** The record with its line end or descriptor word, so that several can be joined into a file of the same physical format. */
  framedBytes(): Uint8Array;
  close(): void;
}

export type { EncodedRecord };

export interface RecordFileWriter {
  /** How many records have been appended. */
  readonly count: number;
  /** Appends all of the records or, if any breaks its pictures or rules with an error, none of them. */
  append(records: readonly EncodedRecord[]): readonly Issue[];
  /** Returns an empty batch with room for `most` records in the output's buffer, if the physical format and layout allow it. */
  beginBatch(layout: RecordLayout, most: number): RecordBatch | undefined;
  /** Encodes the next record of the open batch, without counting it. Returns `false` if it has any issue. */
  encodeNext(batch: RecordBatch, values: Values): boolean;
  /** Appends the records that remain in the open batch, unchecked. */
  appendBatch(batch: RecordBatch): void;
  /** Returns the issues that `append` would, without appending. */
  check(records: readonly EncodedRecord[]): readonly Issue[];
  /** Appends a record unchecked, to be replaced by one of the same length once its totals are known. */
  reserve(record: EncodedRecord): (values: Values) => readonly Issue[];
  /** Flushes, syncs and closes the file. */
  close(): void;
  /** Closes the file, if it is still open, without flushing. The caller removes it. */
  abandon(): void;
}
