import { basename } from 'node:path';
import { isEbcdic } from '../../common/encoding/encodings.js';
import { RecordFileError } from '../../record/errors.js';
import type { PhysicalFormat, ReadOptions, RecordCursor } from '../../record/file/file.js';
import { openRecords } from '../../record/file/reader.js';
import { wallTime } from '../../common/values/dates.js';
import type { Findings, Issue } from '../../common/errors/findings.js';
import type { CheckContext, FileChecker, Format, ReadRecord, RecordType } from '../model/format.js';
import type { CheckOptions, InputFile } from '../../engine/mapping/options.js';
import type { ControlResult } from '../../engine/results/result.js';
import { EnvelopeCheck } from './envelope.js';
import { createIdentifier, describeSelectors } from './identify.js';
import { createRecordCheck, hasError } from './record-check.js';
import { allowsRuns, keepWithinRules, RunFinder, type RunTaker } from './batches.js';
import { isDetail } from './totals.js';
import { createUniqueKeys, type UniqueKeys } from './unique.js';

export interface ReaderOptions extends Pick<CheckOptions, 'now' | 'settings'> {
  readonly findings: Findings;
  readonly report?: CheckContext['report'];
}

/** The type of a record that fits none of its format's. */
const UNKNOWN: RecordType = { name: 'unknown', role: 'detail', items: [] };

export function fileName(file: Pick<InputFile, 'name' | 'path'>): string {
  return file.name ?? basename(file.path);
}

type SurveyedFile = InputFile & Pick<ReadOptions, 'survey'>;

/** For work that reads a file more than once, so that its encoding is sought only the first time. */
export function toBeReread(file: InputFile): SurveyedFile {
  return { ...file, survey: {} };
}

export function openCursor(format: Format, { path, encoding, framing, survey }: SurveyedFile): RecordCursor {
  const { records: layouts, fixedLength, delimiting } = format;
  return openRecords(path, { layouts, fixedLength, delimiting, encoding, framing, survey });
}

export function tagMismatch({ tagCount }: InputFile, records: number): Issue | undefined {
  if (tagCount === undefined || tagCount === records) return undefined;
  return {
    severity: 'error',
    code: 'tag-count',
    message: `the TAG says ${tagCount} records, and the file has ${records}`,
  };
}

/** Reads one file, once, with every check of its format. Whatever is wrong goes to the findings. */
export function readFormat(format: Format, file: InputFile, options: ReaderOptions): FormatReader {
  return new FormatReader(format, file, options);
}

export class FormatReader {
  /** Physical records so far. */
  count = 0;
  /** Something is wrong with the file as a whole, so skipping its unsound records would not make it good. */
  failed = false;
  form: PhysicalFormat | undefined;
  readonly nameParts: Record<string, string> = {};
  private readonly name: string;
  private readonly envelope: EnvelopeCheck;
  private readonly keys: ReadonlyMap<RecordType, UniqueKeys | undefined>;
  private inHand: { number: number; sound: boolean } | undefined;
  private openCursor: RecordCursor | undefined;

  constructor(
    private readonly format: Format,
    private readonly file: InputFile,
    private readonly options: ReaderOptions,
  ) {
    this.name = fileName(file);
    this.keys = new Map(format.records.map((type) => [type, createUniqueKeys(type)]));
    this.envelope = new EnvelopeCheck(format, (remark, record) => this.fail(remark, record));
  }

  get controls(): readonly ControlResult[] {
    return this.envelope.controls;
  }

  /** The cursor under the record that was last given. */
  get cursor(): RecordCursor {
    if (!this.openCursor) throw new Error('no record is in hand');
    return this.openCursor;
  }

  /**
   * Every physical record, sound or not, but for those that go to `taker` in runs. The file's own checks are
   * complete when this ends.
   */
  *records(taker?: RunTaker): Generator<ReadRecord, void> {
    try {
      const cursor = this.open();
      const read = this.createRead(cursor);
      const checker = this.format.checker?.(this.checkContext());
      const takeRuns = taker && allowsRuns(this.format) ? this.createTakeRuns(cursor, taker) : undefined;
      while (cursor.next()) {
        this.count += 1;
        const record = read(checker);
        yield record;
        if (record.sound) takeRuns?.(record.type);
      }
      this.end(checker);
    } catch (error) {
      if (!(error instanceof RecordFileError)) throw error;
      this.fail({ severity: 'error', code: error.code, message: error.message }, error.record);
    } finally {
      this.openCursor?.close();
    }
  }

  private open(): RecordCursor {
    const cursor = (this.openCursor = openCursor(this.format, this.file));
    this.form = cursor.form;
    if (this.format.refusesEbcdic && isEbcdic(cursor.form.encoding)) {
      throw new RecordFileError('ebcdic', this.format.refusesEbcdic);
    }
    return cursor;
  }

  private createRead(cursor: RecordCursor): (checker: FileChecker | undefined) => ReadRecord {
    const { format, envelope } = this;
    const identify = createIdentifier(format);
    const checks = new Map(
      format.records.map((type) => [type, createRecordCheck(format, type, this.keys.get(type))]),
    );
    const hasEnvelope = !format.records.every(isDetail);
    const noType: Issue = { severity: 'error', code: 'record-type', message: describeSelectors(format) };
    const ofNoType = [format.describeFault?.(noType, {}) ?? noType];

    return (checker) => {
      const { number } = cursor;
      const type = identify(cursor) ?? UNKNOWN;
      const values = type === UNKNOWN ? {} : cursor.view(type);
      const problems = checks.get(type)?.(cursor, values) ?? ofNoType;
      const record = { number, type, values, problems, sound: !hasError(problems) };
      for (const problem of problems) this.options.findings.add({ file: this.name, record: number }, problem);
      if (type === UNKNOWN) return record;
      if (hasEnvelope) envelope.record(type, number, values);
      this.inHand = record;
      checker?.record(record, cursor);
      this.inHand = undefined;
      if (!record.sound && type.role !== 'detail') this.failed = true;
      return record;
    };
  }

  private createTakeRuns(cursor: RecordCursor, taker: RunTaker): (type: RecordType) => void {
    const finder = new RunFinder(this.format, cursor, (type, run) => {
      run.keepFaultless();
      taker.narrow?.(type, run);
      keepWithinRules(type, this.keys.get(type), run);
    });
    return (type) => {
      for (let run = finder.after(type); run; run = finder.after(type)) {
        this.count += run.count;
        this.envelope.run(type, run);
        taker.take(type, run);
      }
    };
  }

  private end(checker: FileChecker | undefined): void {
    this.envelope.end();
    checker?.end(
      this.options.findings.kept.filter(({ file, severity }) => file === this.name && severity === 'error'),
    );
    const mismatch = tagMismatch(this.file, this.count);
    if (mismatch) this.fail(mismatch);
  }

  private fail(remark: Issue, record?: number): void {
    this.failed = true;
    this.options.findings.add({ file: this.name, record }, remark);
  }

  private checkContext(): CheckContext {
    const { now = wallTime(new Date()), settings = {}, report, findings } = this.options;
    return {
      file: this.name,
      now,
      settings,
      report,
      nameWith: (parts) => Object.assign(this.nameParts, parts),
      remark: ({ record, ...remark }) => {
        findings.add({ file: this.name, record }, remark);
        if (remark.severity !== 'error') return;
        // A record that has already been handed on cannot be taken back, so a late error fails the file.
        if (this.inHand && this.inHand.number === record) this.inHand.sound = false;
        else this.failed = true;
      },
    };
  }
}
