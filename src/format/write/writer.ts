import { rmSync } from 'node:fs';
import { MAX_BATCH_SIZE, type RecordBatch } from '../../record/codec/batch.js';
import { isEbcdic } from '../../common/encoding/encodings.js';
import type { PhysicalFormat, RecordFileWriter } from '../../record/file/file.js';
import type { Values } from '../../record/layout/layout.js';
import { createRecordFile } from '../../record/file/writer.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Issue } from '../../common/errors/findings.js';
import type { Format, RecordToWrite, RecordType } from '../model/format.js';
import type { FormatOutput } from '../../engine/mapping/mapping.js';
import { formatDecimal } from '../../common/values/money.js';
import type { OutputFile } from '../../engine/mapping/options.js';
import type { OutputResult } from '../../engine/results/result.js';
import { amountFields } from '../validate/amount.js';
import { asReadBack, givenValue, requireField, unitsOf, withValues } from '../validate/field-access.js';
import { RecordOrder } from '../validate/order.js';
import { hasError, locate } from '../validate/record-check.js';
import { keepWithinRules, nextReach } from '../validate/batches.js';
import { isDetail, Totals, totalsAsValues, typeNamed } from '../validate/totals.js';
import { createUniqueKeys, type UniqueKeys } from '../validate/unique.js';

interface TypedRecord {
  readonly layout: RecordType;
  readonly values: Values;
  readonly residue?: string;
}

type WriterOptions = Pick<FormatOutput, 'neverRepeats'>;

interface OpenRun {
  readonly type: RecordType;
  readonly keys: UniqueKeys | undefined;
  readonly run: RecordBatch;
  readonly room: number;
}

const NOTHING: readonly Issue[] = [];

/** The form in which a format is written. An encoding given alone brings the framing that goes with it. */
export function outputPhysicalFormat(format: Format, asked: Partial<PhysicalFormat>): PhysicalFormat {
  const { encoding = format.encoding } = asked;
  if (format.refusesEbcdic && isEbcdic(encoding)) throw new UsageError(format.refusesEbcdic);
  const { pcFraming = format.provenance === 'published' ? 'crlf' : format.framing } = format;
  const leavesMainframe = isEbcdic(format.encoding) && !isEbcdic(encoding);
  const entersMainframe = !isEbcdic(format.encoding) && isEbcdic(encoding);
  const usual = entersMainframe ? 'fixed' : leavesMainframe ? pcFraming : format.framing;
  return { encoding, framing: asked.framing ?? usual };
}

/** A field that fails its own checks is reported for that alone. */
function besideFieldProblems(remarks: readonly Issue[], problems: readonly Issue[]): Issue[] {
  const failed = new Set(problems.flatMap(({ severity, field }) => (severity === 'error' && field) || []));
  return [...problems, ...remarks.filter(({ field = '' }) => !failed.has(field))];
}

/** Writes one file of a format: every record is checked, and headers and trailers get their totals. */
export function createFormatWriter(
  format: Format,
  file: OutputFile,
  options: WriterOptions = {},
): FormatWriter {
  return new FormatWriter(format, file, options);
}

export class FormatWriter {
  readonly form: PhysicalFormat;
  private readonly records: RecordFileWriter;
  private readonly order: RecordOrder;
  private readonly totals: Totals;
  private readonly keys: ReadonlyMap<RecordType, UniqueKeys | undefined>;
  private readonly amounts: ReturnType<typeof amountFields>;
  private readonly openHeaders = new Map<RecordType, () => readonly Issue[]>();
  /** Faults of the file as a whole, which no one record can be refused for. */
  private readonly faults: Issue[] = [];
  /** The type of the last record, if that is a detail, and those of them that are made but not yet appended. */
  private lastDetail: RecordType | undefined = undefined;
  private open: OpenRun | undefined = undefined;
  private details = 0;
  private amount = 0n;

  constructor(
    private readonly format: Format,
    private readonly file: OutputFile,
    private readonly options: WriterOptions,
  ) {
    const { records: layouts, fixedLength, delimiting } = format;
    this.form = outputPhysicalFormat(format, file);
    this.order = new RecordOrder(format);
    this.totals = new Totals(format);
    this.keys = new Map(layouts.map((type) => [type, createUniqueKeys(type)]));
    this.amounts = amountFields(format, format.amount);
    this.records = createRecordFile(file.path, { ...this.form, layouts, fixedLength, delimiting });
  }

  /** Writes all of the records or, if the remarks given back hold an error, none. */
  write(given: readonly RecordToWrite[]): readonly Issue[] {
    if (given.length === 1 && this.addToRun(given[0] as RecordToWrite)) return NOTHING;
    this.closeRun();
    const records = given.map((record) => this.typed(record));
    const remarks = this.checkRules(records);
    if (hasError(remarks))
      return besideFieldProblems(
        remarks,
        given.flatMap((record) => this.fieldProblems(record)),
      );

    const [first] = records;
    const isPlain = first && records.every(({ layout }) => isDetail(layout));
    const appendsAtOnce = isPlain && this.order.missingHeaders(first.layout).length === 0;
    const problems = appendsAtOnce
      ? this.records.append(records)
      : this.records.problemsOf(records.filter(({ layout }) => isDetail(layout)));
    if (!hasError(problems)) {
      for (const record of records) {
        if (appendsAtOnce) this.count(record);
        else this.place(record);
      }
    }
    return remarks.length === 0 ? problems : [...problems, ...remarks];
  }

  /**
   * Writes the details that `fill` makes in place, up to the first on which there is anything to say. The last
   * record written must be of the same type. Gives `undefined` where the file's form has no runs.
   */
  writeRun(type: RecordType, fill: (run: RecordBatch) => void): RecordBatch | undefined {
    this.closeRun();
    const run = this.records.beginRun(type, MAX_BATCH_SIZE);
    if (!run) return undefined;
    fill(run);
    run.keepFaultless();
    keepWithinRules(type, this.keys.get(type), run);
    this.appendRun(type, run);
    return run;
  }

  /** The usual case: a detail after one of its type, with nothing to say of it. Its totals wait for those of its run. */
  private addToRun(given: RecordToWrite): boolean {
    const type = this.lastDetail;
    if (type?.name !== given.type || given.residue !== undefined) return false;
    const open = this.open && this.open.run.count < this.open.room ? this.open : this.openRun(type);
    if (!open) return false;
    const { run, keys } = open;
    const { values } = type.when ? this.typed(given) : given;
    if (!this.records.makeNext(run, values)) return false;
    if (type.check?.(asReadBack(type, values)).length) return false;
    if (keys && !this.options.neverRepeats && !keys.add(values)) return false;
    run.count++;
    return true;
  }

  private openRun(type: RecordType): OpenRun | undefined {
    const room = nextReach(this.open?.room ?? 0);
    this.closeRun();
    const run = this.records.beginRun(type, room);
    return (this.open = run && { type, keys: this.keys.get(type), run, room });
  }

  private closeRun(): void {
    if (!this.open) return;
    const { type, keys, run } = this.open;
    this.open = undefined;
    this.appendRun(type, run);
    if (!keys || !this.options.neverRepeats) return;
    const { count } = run;
    keys.addRun(run);
    if (run.count < count) this.faults.push(keys.repeated);
  }

  private appendRun(type: RecordType, run: RecordBatch): void {
    this.records.appendRun(run);
    this.totals.addRun(type, run);
    this.details += run.count;
    this.amount += this.amounts?.ofRun(type, run) ?? 0n;
  }

  /** What else is wrong in a record of which some fields could not be read. Nothing is written. */
  problemsDespite(given: RecordToWrite, unread: ReadonlySet<string | undefined>): readonly Issue[] {
    this.closeRun();
    const { layout, values } = this.typed(given);
    // An unread field is blank, so a rule that looks at one proves nothing.
    let reliesOnUnread = false;
    const watched = new Proxy(asReadBack(layout, values), {
      get(fields, name: string) {
        reliesOnUnread ||= unread.has(name);
        return fields[name];
      },
    });
    const ofRules = (isDetail(layout) && layout.check?.(watched)) || NOTHING;
    return besideFieldProblems(reliesOnUnread ? NOTHING : ofRules, this.fieldProblems(given));
  }

  private fieldProblems(given: RecordToWrite): readonly Issue[] {
    const record = this.typed(given);
    return isDetail(record.layout) ? this.records.problemsOf([record]) : NOTHING;
  }

  /** Physical records so far. */
  get written(): number {
    return this.records.count + (this.open?.run.count ?? 0);
  }

  /** Completes the headers and trailers and syncs the file. If the remarks hold an error, call `abandon`. */
  finish(): readonly Issue[] {
    this.closeRun();
    const { whenEmpty } = this.format;
    if (whenEmpty && this.records.count === 0) this.place(this.typed({ type: whenEmpty, values: {} }));
    for (const layout of [...this.order.missingHeaders(), ...this.order.missingTrailers()]) {
      this.place(this.typed({ type: layout.name, values: {} }));
    }
    for (const complete of this.openHeaders.values()) this.faults.push(...complete());
    this.records.close();
    return this.faults;
  }

  /** Removes the file. */
  abandon(): void {
    this.records.abandon();
    rmSync(this.file.path, { force: true });
  }

  result(name: string, nameParts: Readonly<Record<string, string>> = {}): OutputResult {
    const { id, datasetName, replacesList = false, movesMoney = false } = this.format;
    const amount = this.amounts && formatDecimal(this.amount, this.amounts.scale);
    const counts = { records: this.records.count, details: this.details, amount };
    const { path } = this.file;
    return {
      name,
      path,
      format: id,
      form: this.form,
      ...counts,
      datasetName,
      nameParts,
      replacesList,
      movesMoney,
    };
  }

  /** A record's type code need not be given, since its type implies it. */
  private typed({ type, values, residue }: RecordToWrite): TypedRecord {
    const layout = typeNamed(this.format, type);
    const { when } = layout;
    if (!when || !('field' in when)) return { layout, values, residue };
    const field = requireField(layout, when.field);
    if (field.item.initial !== undefined || givenValue(values, field) !== undefined)
      return { layout, values, residue };
    const code = field.kind === 'number' ? unitsOf(when.oneOf[0]) : when.oneOf[0];
    return { layout, values: withValues(layout, values, { [when.field]: code }), residue };
  }

  private checkRules(records: readonly TypedRecord[]): readonly Issue[] {
    let remarks = NOTHING;
    for (const { layout, values } of records) {
      const keys = this.keys.get(layout);
      if (keys?.has(values)) remarks = [...remarks, keys.repeated];
      const ofRules = isDetail(layout) && layout.check?.(asReadBack(layout, values));
      if (ofRules) remarks = [...remarks, ...ofRules.map((remark) => locate(layout, remark))];
    }
    return remarks;
  }

  /** Appends a record that can no longer be refused, after any header that must come before it. */
  private place(record: TypedRecord): void {
    const { layout } = record;
    for (const header of this.order.missingHeaders(layout))
      this.place(this.typed({ type: header.name, values: {} }));
    if (layout.role === 'header') this.openHeader(record);
    this.count(record);
    if (layout.role === 'header') return;
    const complete = layout.role === 'trailer' ? this.withTotals(record) : record;
    const problems = this.records.append([complete]);
    if (!isDetail(layout)) this.faults.push(...problems);
  }

  private openHeader(header: TypedRecord): void {
    const completePrevious = this.openHeaders.get(header.layout);
    if (completePrevious) this.faults.push(...completePrevious());
    else this.totals.take(header.layout);
    const replace = this.records.reserve(header);
    this.openHeaders.set(header.layout, () => replace(this.withTotals(header).values));
  }

  private withTotals({ layout, values, residue }: TypedRecord): TypedRecord {
    const complete = withValues(layout, values, totalsAsValues(this.totals.take(layout)));
    this.faults.push(...(layout.check?.(asReadBack(layout, complete)) ?? []));
    return { layout, values: complete, residue };
  }

  private count({ layout, values }: TypedRecord): void {
    const fault = this.order.next(layout);
    if (fault)
      this.faults.push({
        severity: 'error',
        code: 'record-order',
        message: `a ${layout.name} record ${fault}`,
      });
    const keys = this.keys.get(layout);
    if (keys && !keys.add(values)) this.faults.push(keys.repeated);
    if (this.totals.covers(layout)) this.totals.add(layout, asReadBack(layout, values));
    this.lastDetail = isDetail(layout) ? layout : undefined;
    if (!isDetail(layout)) return;
    this.details += 1;
    if (this.amounts) this.amount += this.amounts.of(layout, values);
  }
}
