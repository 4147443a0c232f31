import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Format, RecordType } from '../../format/model/format.js';
import { ANY_TEXT, FormatCursor } from '../../format/validate/cursor.js';
import { FileError, LayoutError } from '../../common/errors/errors.js';
import type { PhysicalFormat } from '../../record/file/file.js';
import { recordLength } from '../../record/layout/placement.js';

/** An index entry holds an offset as a double, a length, and the position of a record type in the format. */
const ENTRY_BYTES = 16;
const ENTRIES_AT_ONCE = 4096;
const PIECE_BYTES = 100;

export interface RecordLocation {
  readonly offset: number;
  readonly length: number;
  readonly type?: RecordType;
}

/** Finds the records of one file by number. */
export interface RecordIndex {
  readonly form: PhysicalFormat;
  /** Known once the end has been reached. */
  readonly total: number | undefined;
  /** Why the file, or the rest of it, cannot be cut into records. */
  readonly fault: string | undefined;
  at(number: number): RecordLocation | undefined;
  close(): void;
}

export interface InspectedFile extends Partial<PhysicalFormat> {
  readonly path: string;
  /** For a file with no format, in fixed framing. */
  readonly fixedLength?: number;
}

export function openRecordIndex(
  file: InspectedFile,
  format: Format | undefined,
  scratchFolder: string,
): RecordIndex {
  try {
    const cursor = new FormatCursor(format ?? { ...ANY_TEXT, fixedLength: file.fixedLength }, file);
    return new DiskIndex(cursor, scratchFolder);
  } catch (error) {
    if (!(error instanceof FileError || error instanceof LayoutError)) throw error;
    return indexInPieces(file, format, error.message);
  }
}

/** A file that cannot be cut into records is the one that most needs looking at, so it is shown in equal pieces. */
function indexInPieces(
  { path, encoding }: InspectedFile,
  format: Format | undefined,
  fault: string,
): RecordIndex {
  const { size } = statSync(path);
  const length = format ? (format.fixedLength ?? Math.max(...format.records.map(recordLength))) : PIECE_BYTES;
  const total = Math.ceil(size / length);
  const known = encoding ?? format?.encoding ?? 'latin1';
  return {
    form: { encoding: known.startsWith('utf') ? 'latin1' : known, framing: 'fixed' },
    total,
    fault: `${fault}. It is shown in pieces of ${length} bytes`,
    at(number) {
      const offset = (number - 1) * length;
      return number > total ? undefined : { offset, length: Math.min(length, size - offset) };
    },
    close() {},
  };
}

/** Reads the file once, only as far as it has been asked about, and writes each record's location to an index on disk. */
class DiskIndex implements RecordIndex {
  readonly form: PhysicalFormat;
  total: number | undefined;
  fault: string | undefined;
  private indexed = 0;
  private readonly descriptor: number;
  private readonly types: readonly RecordType[];

  constructor(
    private readonly cursor: FormatCursor,
    scratchFolder: string,
  ) {
    this.form = cursor.record.form;
    this.types = cursor.format.records;
    const path = join(scratchFolder, `index-${randomUUID()}`);
    this.descriptor = openSync(path, 'wx+', 0o600);
    // Once unlinked, the index disappears with its descriptor, however the thread ends.
    unlinkSync(path);
  }

  at(number: number): RecordLocation | undefined {
    while (this.total === undefined && this.indexed < number) this.indexMore();
    if (number > this.indexed) return undefined;
    const entry = Buffer.alloc(ENTRY_BYTES);
    readSync(this.descriptor, entry, 0, ENTRY_BYTES, (number - 1) * ENTRY_BYTES);
    return {
      offset: entry.readDoubleLE(0),
      length: entry.readInt32LE(8),
      type: this.types[entry.readInt32LE(12)],
    };
  }

  close(): void {
    this.cursor.close();
    closeSync(this.descriptor);
  }

  private indexMore(): void {
    const { cursor } = this;
    const entries = Buffer.allocUnsafe(ENTRIES_AT_ONCE * ENTRY_BYTES);
    let end = 0;
    for (; end < entries.length && this.advance(); end += ENTRY_BYTES) {
      const { record, type } = cursor;
      entries.writeDoubleLE(record.offset, end);
      entries.writeInt32LE(record.length, end + 8);
      entries.writeInt32LE(type ? this.types.indexOf(type) : -1, end + 12);
    }
    writeFileSync(this.descriptor, entries.subarray(0, end));
    this.indexed += end / ENTRY_BYTES;
    if (end < entries.length) this.total = this.indexed;
  }

  private advance(): boolean {
    try {
      return this.cursor.next();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.fault = `after record ${this.cursor.record.number}, ${error.message}`;
      return false;
    }
  }
}
