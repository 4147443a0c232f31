import { rmSync } from 'node:fs';
import type { Issue } from '../../common/errors/findings.js';
import type { PhysicalFormat, RecordFileWriter } from '../../record/file/file.js';
import { createRecordFile } from '../../record/file/writer.js';
import type { Values } from '../../record/layout/layout.js';
import { type OutputFile, outputPhysicalFormat } from '../model/files.js';
import type { Format, RecordToWrite, RecordType } from '../model/format.js';
import { Amounts } from '../validate/amounts.js';
import { RecordOrder } from '../validate/control-records.js';
import { asReadBack, givenValue, requireField, toMinorUnits, withValues } from '../validate/field-access.js';
import { hasError, withColumns } from '../validate/record-check.js';
import { isDetail, Totals, totalsAsValues, typeNamed } from '../validate/totals.js';
import { createUniqueKeys, type UniqueKeys } from '../validate/unique.js';

/** A record to write, with its type looked up and its type code filled in. */
export interface TypedRecord {
  readonly layout: RecordType;
  readonly values: Values;
  readonly residue?: string;
}

/** What a finished file holds. */
export interface WrittenFile {
  readonly path: string;
  readonly form: PhysicalFormat;
  /** The number of records, control records included. */
  readonly records: number;
  readonly details: number;
  /** The sum of the details, as exact decimal text, if the format has an amount. */
  readonly amount: string | undefined;
}

/**
 * Writes one file of a format from values. It validates every detail before writing it, computes the control totals,
 * and adds the headers and trailers that it was not given.
 */
export class FormatWriter {
  readonly form: PhysicalFormat;
  protected readonly file: RecordFileWriter;
  protected readonly order: RecordOrder;
  protected readonly totals: Totals;
  protected readonly keys: ReadonlyMap<RecordType, UniqueKeys | undefined>;
  protected readonly amounts: Amounts;
  protected details = 0;
  protected amount = 0n;
  private readonly path: string;
  /** For the latest header of each type, the function that fills in its totals once they are known. */
  private readonly openHeaders = new Map<RecordType, () => void>();
  /** Issues of the file as a whole, for which no one record can be refused. `finish` returns them. */
  private readonly fileIssues: Issue[] = [];

  constructor(
    private readonly format: Format,
    output: OutputFile,
  ) {
    const { records: layouts, fixedLength, delimiting } = format;
    this.path = output.path;
    this.form = outputPhysicalFormat(format, output);
    this.order = new RecordOrder(format);
    this.totals = new Totals(format);
    this.keys = new Map(layouts.map((type) => [type, createUniqueKeys(type)]));
    this.amounts = new Amounts(format);
    this.file = createRecordFile(output.path, { ...this.form, layouts, fixedLength, delimiting });
  }

  /** The number of records written so far, control records included. */
  get count(): number {
    return this.file.count;
  }

  /** Writes all of the records or, if the issues that it returns include an error, none. */
  write(given: readonly RecordToWrite[]): readonly Issue[] {
    const records = given.map((record) => this.resolve(record));
    const ruleIssues = records.flatMap((record) => this.checkRules(record));
    const fieldIssues = hasError(ruleIssues) ? this.checkFields(records) : this.appendIfValid(records);
    return mergeIssues(fieldIssues, ruleIssues);
  }

  /** Validates a record of which some fields could not be read from a table. It writes nothing. */
  checkIncomplete(given: RecordToWrite, unread: ReadonlySet<string | undefined>): readonly Issue[] {
    const record = this.resolve(given);
    const { layout } = record;
    // An unread field is blank, so the rules prove nothing if they look at one.
    let usesUnread = false;
    const watched = new Proxy(asReadBack(layout, record.values), {
      get(values, name: string) {
        usesUnread ||= unread.has(name);
        return values[name];
      },
    });
    const ruleIssues = isDetail(layout) ? (layout.check?.(watched) ?? []) : [];
    return mergeIssues(this.checkFields([record]), usesUnread ? [] : ruleIssues);
  }

  /** Completes the headers and trailers, and syncs the file. If the issues include an error, call `abandon`. */
  finish(): readonly Issue[] {
    const { whenEmpty } = this.format;
    if (whenEmpty && this.count === 0) this.appendBlank(whenEmpty);
    for (const { name } of [...this.order.missingHeaders(), ...this.order.missingTrailers()])
      this.appendBlank(name);
    for (const completeHeader of this.openHeaders.values()) completeHeader();
    this.file.close();
    return this.fileIssues;
  }

  /** Closes and removes the file. */
  abandon(): void {
    this.file.abandon();
    rmSync(this.path, { force: true });
  }

  summarize(): WrittenFile {
    const { path, form, count: records, details } = this;
    return { path, form, records, details, amount: this.amounts.format(this.amount) };
  }

  protected resolve({ type, values, residue }: RecordToWrite): TypedRecord {
    const layout = typeNamed(this.format, type);
    return { layout, values: withTypeCode(layout, values), residue };
  }

  /** Appends the records unless one of their fields has an error, and returns the issues of their fields. */
  protected appendIfValid(records: readonly TypedRecord[]): readonly Issue[] {
    const issues = this.checkFields(records);
    if (!hasError(issues)) for (const record of records) this.append(record);
    return issues;
  }

  /** Enters a record that is being written into the order of the file, its unique keys and its totals. */
  protected track({ layout, values }: TypedRecord): void {
    const misplaced = this.order.next(layout);
    if (misplaced)
      this.fileIssues.push({
        severity: 'error',
        code: 'record-order',
        message: `a ${layout.name} record ${misplaced}`,
      });
    const keys = this.keys.get(layout);
    if (keys && !keys.add(values)) this.fileIssues.push(keys.repeated);
    if (this.totals.covers(layout)) this.totals.add(layout, asReadBack(layout, values));
    if (!isDetail(layout)) return;
    this.details += 1;
    this.amount += this.amounts.sum(layout, values);
  }

  private checkRules({ layout, values }: TypedRecord): readonly Issue[] {
    const keys = this.keys.get(layout);
    const ruleIssues = isDetail(layout) ? (layout.check?.(asReadBack(layout, values)) ?? []) : [];
    const issues = ruleIssues.map((issue) => withColumns(layout, issue));
    return keys?.has(values) ? [keys.repeated, ...issues] : issues;
  }

  /** Checks only details. A control record is checked when it is appended, because it lacks its totals until then. */
  private checkFields(records: readonly TypedRecord[]): readonly Issue[] {
    return this.file.check(records.filter(({ layout }) => isDetail(layout)));
  }

  /** Appends a record, after any header that must come before it. */
  private append(record: TypedRecord): void {
    const { layout } = record;
    for (const { name } of this.order.missingHeaders(layout)) this.appendBlank(name);
    if (layout.role === 'header') this.openHeader(record);
    this.track(record);
    if (layout.role === 'detail') this.file.append([record]);
    if (layout.role === 'marker') this.fileIssues.push(...this.file.append([record]));
    if (layout.role === 'trailer') this.fileIssues.push(...this.file.append([this.withTotals(record)]));
  }

  private appendBlank(type: string): void {
    this.append(this.resolve({ type, values: {} }));
  }

  /** Reserves a header's place in the file. Its totals cover the records after it, so they are filled in later. */
  private openHeader(header: TypedRecord): void {
    const completePrevious = this.openHeaders.get(header.layout);
    if (completePrevious) completePrevious();
    else this.totals.take(header.layout);
    const replace = this.file.reserve(header);
    this.openHeaders.set(header.layout, () => {
      const { values } = this.withTotals(header);
      this.fileIssues.push(...replace(values));
    });
  }

  private withTotals({ layout, values, residue }: TypedRecord): TypedRecord {
    const complete = withValues(layout, values, totalsAsValues(this.totals.take(layout)));
    this.fileIssues.push(...(layout.check?.(asReadBack(layout, complete)) ?? []));
    return { layout, values: complete, residue };
  }
}

/** Fills in the code that identifies a record's type, unless it is given or is the field's initial value. */
function withTypeCode(type: RecordType, values: Values): Values {
  const { when } = type;
  if (!when || !('field' in when)) return values;
  const field = requireField(type, when.field);
  if (field.item.initial !== undefined || givenValue(values, field) !== undefined) return values;
  const [code] = when.oneOf;
  return withValues(type, values, { [when.field]: field.kind === 'number' ? toMinorUnits(code) : code });
}

/** Drops a rule's issue with a field that has already failed its own checks. */
function mergeIssues(fieldIssues: readonly Issue[], ruleIssues: readonly Issue[]): readonly Issue[] {
  if (ruleIssues.length === 0) return fieldIssues;
  const failed = new Set(
    fieldIssues.filter(({ severity }) => severity === 'error').map(({ field }) => field),
  );
  return [...fieldIssues, ...ruleIssues.filter(({ field }) => field === undefined || !failed.has(field))];
}
