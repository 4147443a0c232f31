import { closeSync, openSync, readFileSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import type { Format, ReadRecord, RecordType } from '../../format/model/format.js';
import type { FormatReader } from '../../format/validate/reader.js';
import { Totals } from '../../format/validate/totals.js';
import { restateTotals } from '../../format/write/copier.js';
import { detachRecord, RecordCopier, type RecordUnits } from '../../record/file/copier.js';
import type { Table } from '../../table/model/table.js';
import type { Outcome } from '../mapping/mapping.js';
import type { ResultBuilder } from '../results/builder.js';
import type { InputResult } from '../results/result.js';

/** Copies the rejected records of one kind of source, with whatever must go around them to make a valid file. */
export interface RejectsCopier<R> {
  /** What follows `.rejected` in the name of the file. */
  extension(): string;
  copy(record: R, file: RejectsFile): void;
  /** Sees every record that is not rejected. There is no file until a record has been rejected. */
  pass?(record: R, file: RejectsFile | undefined): void;
  finish(file: RejectsFile): void;
}

/** A new file that only its owner can read, because rejected records hold personal data. */
class RejectsFile {
  size = 0;
  private readonly descriptor: number;

  constructor(readonly path: string) {
    this.descriptor = openSync(path, 'w', 0o600);
  }

  append(bytes: Uint8Array | string): void {
    writeFileSync(this.descriptor, bytes);
    this.size += Buffer.byteLength(bytes);
  }

  overwrite(position: number, bytes: Uint8Array): void {
    writeSync(this.descriptor, bytes, 0, bytes.length, position);
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

/**
 * Keeps the rejected records of one source, exactly as they came, in a file that can be corrected and sent in again.
 * It also keeps their numbers in the source, by which the findings name them. It needs a folder for reports.
 */
export class RejectsSink<R extends ReadRecord> {
  private file: RejectsFile | undefined;
  /** The finished ranges of record numbers, and the range that is still growing. */
  private ranges = '';
  private range: { first: number; last: number } | undefined;

  constructor(
    private readonly sourceName: string,
    private readonly copier: RejectsCopier<R>,
    private readonly results: ResultBuilder,
  ) {}

  add(record: R, outcome: Outcome | undefined): void {
    if (!this.results.keepsReports) return;
    const isRejected = outcome?.is === 'rejected';
    if (!isRejected) return this.copier.pass?.(record, this.file);
    this.file ??= this.createFile();
    this.copier.copy(record, this.file);
    this.addNumber(record.number);
  }

  close(): void {
    if (!this.file) return;
    try {
      this.copier.finish(this.file);
    } finally {
      this.file.close();
    }
  }

  summarize(): Pick<InputResult, 'rejectsPath' | 'rejectedNumbers'> {
    return this.file ? { rejectsPath: this.file.path, rejectedNumbers: this.listRanges() } : {};
  }

  private createFile(): RejectsFile {
    return new RejectsFile(
      this.results.nameReport(`${this.sourceName}.rejected${this.copier.extension()}`).path,
    );
  }

  private addNumber(number: number): void {
    if (this.range?.last === number - 1) {
      this.range.last = number;
    } else {
      this.ranges = this.listRanges();
      this.range = { first: number, last: number };
    }
  }

  private listRanges(): string {
    if (!this.range) return '';
    const { first, last } = this.range;
    return `${this.ranges}${this.ranges && ','}${first === last ? first : `${first}-${last}`}`;
  }
}

/** Copies rejected rows between the head and the tail of their table. `findText` gives a row as it was written. */
export function copyRejectedRows<R>(
  table: Pick<Table, 'envelope'>,
  findText: (record: R) => string,
): RejectsCopier<R> {
  return {
    extension: () => table.envelope().extension,
    copy(record, file) {
      const text = findText(record);
      if (file.size === 0) file.append(table.envelope().head);
      file.append(text);
    },
    finish: (file) => file.append(table.envelope().tail),
  };
}

/** A record of a file. One from a batch brings its bytes along, because the cursor does not stand on it. */
export type FileRecord = ReadRecord & { readonly framedBytes?: Uint8Array };

interface Header {
  readonly record: ReadRecord;
  readonly units: RecordUnits;
  readonly framedBytes: Uint8Array;
  /** Where it stands in the file of rejects, once a rejected record has needed it. */
  position?: number;
}

/** Copies rejected details between copies of their headers and trailers, which get the totals of the rejects. */
export class RejectedRecordsCopier implements RejectsCopier<FileRecord> {
  private readonly totals: Totals;
  /** The latest header or marker of each type, in the order of the source. */
  private readonly headers = new Map<RecordType, Header>();
  /** The trailer types that have not been copied since the last rejected detail. */
  private readonly trailersDue = new Set<RecordType>();

  constructor(
    private readonly format: Format,
    private readonly reader: FormatReader,
  ) {
    this.totals = new Totals(format);
  }

  extension(): string {
    return '';
  }

  copy(record: FileRecord, file: RejectsFile): void {
    if (record.type.role !== 'detail') return this.copyRejectedControl(record, file);
    this.copyHeaders(file);
    file.append(record.framedBytes ?? this.reader.cursor.record.framedBytes());
    if (record.type.items.length > 0) this.totals.add(record.type, record.values);
    for (const type of this.format.records) if (type.role === 'trailer') this.trailersDue.add(type);
  }

  pass(record: FileRecord, file: RejectsFile | undefined): void {
    const { type } = record;
    if (type.role === 'detail') return;
    const stored = this.reader.cursor.record;
    if (type.role !== 'trailer') {
      if (file) this.completeHeader(this.headers.get(type), file);
      this.headers.delete(type);
      const framedBytes = Uint8Array.from(stored.framedBytes());
      this.headers.set(type, { record, units: detachRecord(stored), framedBytes });
    } else if (file && this.trailersDue.delete(type)) {
      this.totals.add(type, record.values);
      file.append(this.restate(record, stored, file) ?? stored.framedBytes());
    }
  }

  finish(file: RejectsFile): void {
    for (const header of this.headers.values()) this.completeHeader(header, file);
  }

  /** A rejected control record is kept even if no rejected detail needs it. */
  private copyRejectedControl(record: FileRecord, file: RejectsFile): void {
    if (record.type.role === 'trailer') {
      this.copyHeaders(file);
      this.trailersDue.add(record.type);
    }
    this.pass(record, file);
    this.copyHeaders(file);
  }

  private copyHeaders(file: RejectsFile): void {
    for (const header of this.headers.values()) {
      if (header.position !== undefined) continue;
      header.position = file.size;
      file.append(header.framedBytes);
      this.totals.add(header.record.type, header.record.values);
    }
  }

  private completeHeader(header: Header | undefined, file: RejectsFile): void {
    if (header?.position === undefined) return;
    const bytes = this.restate(header.record, header.units, file);
    if (bytes?.length === header.framedBytes.length) file.overwrite(header.position, bytes);
  }

  /** A control record with the totals of the rejects, in its frame, or `undefined` if it must stay as it came. */
  private restate(control: ReadRecord, units: RecordUnits, file: RejectsFile): Uint8Array | undefined {
    const totals = this.totals.take(control.type);
    const { records: layouts, fixedLength, delimiting } = this.format;
    if (delimiting || !control.sound) return undefined;
    const { record, issues } = restateTotals(control, units, totals);
    if (record === units || issues.some(({ severity }) => severity === 'error')) return undefined;
    // Framing belongs to files, so the record is framed by writing it as a file of its own.
    const path = `${file.path}.control`;
    const { form } = this.reader.cursor.record;
    const copier = new RecordCopier(path, form, { ...form, layouts, fixedLength });
    try {
      const issue = copier.append(record, control.type);
      copier.close();
      return issue ? undefined : readFileSync(path);
    } finally {
      rmSync(path, { force: true });
    }
  }
}
