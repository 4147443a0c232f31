import { isEbcdic } from '../../common/encoding/encodings.js';
import { FileError } from '../../common/errors/errors.js';
import { Findings, type Issue, type Location } from '../../common/errors/findings.js';
import { thrownAtRecord } from '../../common/errors/thrown.js';
import { wallTime } from '../../common/values/dates.js';
import { plural } from '../../common/values/text.js';
import type { RecordBatch } from '../../record/codec/batch.js';
import type { PhysicalFormat } from '../../record/file/file.js';
import { fileName, type InputFile } from '../model/files.js';
import type { CheckContext, FileChecker, Format, ReadRecord, RecordType } from '../model/format.js';
import { ControlRecordCheck } from './control-records.js';
import { describeUnknownType, FormatCursor } from './cursor.js';
import { hasError } from './record-check.js';
import { type ControlResult, isDetail } from './totals.js';

export interface ReaderOptions extends Partial<Pick<CheckContext, 'now' | 'settings' | 'report'>> {
  readonly findings: Findings;
  /** For records that were made from a table: finds the row and cell at which to report an issue. */
  readonly locate?: (record: number | undefined, issue: Issue) => Location;
  /** Only identifies the records, and checks neither them nor the file. */
  readonly unchecked?: boolean;
}

/** The type of a record that fits none of its format's types. */
const UNKNOWN: RecordType = { name: 'unknown', role: 'detail', items: [] };

export function checkTagCount({ tagCount }: InputFile, records: number): Issue | undefined {
  if (tagCount === undefined || tagCount === records) return undefined;
  const message = `the TAG says ${plural(tagCount, 'record')}, and the file has ${records}`;
  return { severity: 'error', code: 'tag-count', message };
}

/** Reads one file, once, with every check of its format. Whatever is wrong goes to the findings. */
export function readFormat(format: Format, file: InputFile, options: ReaderOptions): FormatReader {
  return new FormatReader(format, file, options);
}

export class FormatReader {
  /** The number of records read so far, control records included. */
  count = 0;
  /** The number of detail records among them. */
  details = 0;
  /** Whether the file is invalid as a whole, so that skipping its invalid records would not help. */
  failed = false;
  form: PhysicalFormat | undefined;
  readonly nameParts: Record<string, string> = {};
  private readonly name: string;
  private readonly controlCheck: ControlRecordCheck | undefined;
  /** This file's findings by record number, kept for the format's checker. */
  private readonly ownFindings = new Findings();
  private checker: FileChecker | undefined;
  /** The record that the checker is looking at, which it can still reject. */
  private current: { number: number; sound: boolean } | undefined;
  private opened: FormatCursor | undefined;

  constructor(
    private readonly format: Format,
    private readonly file: InputFile,
    private readonly options: ReaderOptions,
  ) {
    this.name = fileName(file);
    if (!options.unchecked && (format.controls?.length || !format.records.every(isDetail)))
      this.controlCheck = new ControlRecordCheck(format, (issue, record) => this.fail(issue, record));
  }

  get controls(): readonly ControlResult[] {
    return this.controlCheck?.controls ?? [];
  }

  /** The cursor at the record that was last yielded. */
  get cursor(): FormatCursor {
    if (!this.opened) throw new Error('no record has been read');
    return this.opened;
  }

  /** Yields every record, valid or not. The checks of the file as a whole are complete when this ends. */
  *records(): Generator<ReadRecord, void> {
    try {
      const cursor = this.open();
      while (cursor.next()) yield this.read(cursor);
      this.end();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      this.fail({ severity: 'error', code: error.code, message: error.message }, error.record);
    } finally {
      this.opened?.close();
    }
  }

  /** Counts valid details that the caller has taken from the cursor itself. */
  countBatch(type: RecordType, batch: RecordBatch): void {
    this.count += batch.count;
    this.details += batch.count;
    this.controlCheck?.addBatch(type, batch);
  }

  /** Reports an issue with a record or, given no number, with the file. */
  report(issue: Issue, record?: number): void {
    const { findings, locate } = this.options;
    const location = { file: this.name, record };
    if (this.format.checker) this.ownFindings.add(location, issue);
    if (locate) findings.add(locate(record, issue), { ...issue, columns: undefined });
    else findings.add(location, issue);
  }

  private open(): FormatCursor {
    const { format } = this;
    const cursor = (this.opened = new FormatCursor(format, this.file));
    this.form = cursor.record.form;
    if (this.options.unchecked) return cursor;
    if (format.refusesEbcdic && isEbcdic(this.form.encoding))
      throw new FileError('ebcdic', format.refusesEbcdic);
    this.checker = format.checker?.(this.createCheckContext());
    return cursor;
  }

  private read(cursor: FormatCursor): ReadRecord {
    const { type = UNKNOWN } = cursor;
    const { number } = cursor.record;
    this.count += 1;
    if (isDetail(type)) this.details += 1;
    if (cursor.dropped?.has(number)) return this.readDropped(cursor, type);
    if (type === UNKNOWN) return this.readUnknown(number);
    if (this.options.unchecked) return { number, type, values: {}, problems: [], sound: true };

    const values = cursor.record.lazyRecord(type);
    try {
      const problems = cursor.check(type, values);
      const record = { number, type, values, problems, sound: !hasError(problems) };
      for (const issue of problems) this.report(issue, number);
      this.controlCheck?.add(type, number, values);
      this.current = record;
      this.checker?.record(record, cursor.record);
      this.current = undefined;
      if (!record.sound && !isDetail(type)) this.failed = true;
      return record;
    } catch (error) {
      throw thrownAtRecord(error, { file: this.name, record: number }, values);
    }
  }

  /** A dropped record counts toward the sender's totals. It raises no finding, and claims no unique key. */
  private readDropped({ record }: FormatCursor, type: RecordType): ReadRecord {
    const { number } = record;
    if (type === UNKNOWN) return { number, type, values: {}, problems: [], sound: false };
    const values = record.lazyRecord(type);
    this.controlCheck?.add(type, number, values);
    return { number, type, values, problems: record.check(type), sound: false };
  }

  /** Rejects a record of an unknown type, unless the format is `ANY_TEXT` and has no types. */
  private readUnknown(number: number): ReadRecord {
    const { format } = this;
    if (format.records.length === 0) return { number, type: UNKNOWN, values: {}, problems: [], sound: true };
    const usual: Issue = { severity: 'error', code: 'record-type', message: describeUnknownType(format) };
    const issue = format.describeFault?.(usual, {}) ?? usual;
    this.report(issue, number);
    return { number, type: UNKNOWN, values: {}, problems: [issue], sound: false };
  }

  private end(): void {
    this.controlCheck?.end();
    this.checker?.end(this.ownFindings.kept.filter(({ severity }) => severity === 'error'));
    const mismatch = checkTagCount(this.file, this.count);
    if (mismatch) this.fail(mismatch);
  }

  private fail(issue: Issue, record?: number): void {
    this.failed = true;
    this.report(issue, record);
  }

  private createCheckContext(): CheckContext {
    const { now = wallTime(new Date()), settings = {}, report } = this.options;
    return {
      file: this.name,
      now,
      settings,
      report,
      nameWith: (parts) => Object.assign(this.nameParts, parts),
      remark: ({ record, ...issue }) => {
        this.report(issue, record);
        if (issue.severity !== 'error') return;
        // An earlier record has already been processed and cannot be taken back, so an error in it fails the file.
        if (this.current && this.current.number === record) this.current.sound = false;
        else this.failed = true;
      },
    };
  }
}
