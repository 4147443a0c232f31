import { rmSync } from 'node:fs';
import type { Issue } from '../../common/errors/findings.js';
import { detachRecord, RecordCopier, type RecordUnits, replaceFields } from '../../record/file/copier.js';
import type { PhysicalFormat } from '../../record/file/file.js';
import type { Value } from '../../record/layout/layout.js';
import type { Format, ReadRecord, RecordType } from '../model/format.js';
import { Amounts } from '../validate/amounts.js';
import { asReadBack, toMinorUnits, withValues } from '../validate/field-access.js';
import { withColumns } from '../validate/record-check.js';
import { isDetail, type Total, Totals, totalsAsValues } from '../validate/totals.js';
import { FormatWriter, type WrittenFile } from './writer.js';

/** Puts new totals into a copy of a header or trailer. A total that has not changed keeps its bytes, like all else. */
export function restateTotals(
  { type, values }: ReadRecord,
  units: RecordUnits,
  totals: readonly Total[],
): { record: RecordUnits; issues: readonly Issue[] } {
  const computed = totalsAsValues(totals);
  const changed = totals.filter(
    ({ control }) => toMinorUnits(computed[control.field]) !== toMinorUnits(values[control.field]),
  );
  if (changed.length === 0) return { record: units, issues: [] };
  const newValues = new Map(changed.map(({ control, field }) => [field, computed[control.field] as Value]));
  const { record, issues } = replaceFields(units, type, newValues);
  const ruleIssues = type.check?.(asReadBack(type, withValues(type, values, computed))) ?? [];
  return { record, issues: [...issues, ...ruleIssues] };
}

/**
 * Writes one file of a format from the valid records of another, byte for byte, in any encoding and framing. Only
 * control totals change, and only where records were left out.
 */
export class FormatCopier {
  private readonly file: RecordCopier;
  private readonly totals: Totals;
  private readonly amounts: Amounts;
  private details = 0;
  private amount = 0n;
  /** For the latest header of each type, the function that corrects its totals once they are known. */
  private readonly openHeaders = new Map<RecordType, () => void>();
  private readonly fileIssues: Issue[] = [];

  constructor(
    private readonly format: Format,
    from: PhysicalFormat,
    private readonly to: PhysicalFormat & { readonly path: string },
  ) {
    const { records: layouts, fixedLength, delimiting } = format;
    this.totals = new Totals(format);
    this.amounts = new Amounts(format);
    this.file = new RecordCopier(to.path, from, { ...to, layouts, fixedLength, delimiting });
  }

  /** Copies a record, or returns why the new encoding or framing cannot hold it. */
  copy(record: ReadRecord, units: RecordUnits): Issue | undefined {
    const { type, values } = record;
    if (type.role === 'trailer') this.totals.add(type, values);
    const issue = this.file.append(type.role === 'trailer' ? this.restate(record, units) : units, type);
    if (issue) return withColumns(type, issue);
    if (type.role === 'header') this.openHeader(record, detachRecord(units));
    if (type.role !== 'trailer') this.totals.add(type, values);
    if (isDetail(type)) this.details += 1;
    this.amount += this.amounts.sum(type, values);
    return undefined;
  }

  /** Completes the headers and syncs the file. If the issues include an error, call `abandon`. */
  finish(): { issues: readonly Issue[]; written: WrittenFile } {
    for (const completeHeader of this.openHeaders.values()) completeHeader();
    this.file.close();
    if (this.file.count === 0 && this.format.whenEmpty) {
      const writer = new FormatWriter(this.format, this.to);
      return { issues: writer.finish(), written: writer.summarize() };
    }
    const { path, encoding, framing } = this.to;
    const { details } = this;
    const amount = this.amounts.format(this.amount);
    return {
      issues: this.fileIssues,
      written: { path, form: { encoding, framing }, records: this.file.count, details, amount },
    };
  }

  /** Closes and removes the file. */
  abandon(): void {
    this.file.abandon();
    rmSync(this.to.path, { force: true });
  }

  /** Remembers the header that was just copied. Its totals cover the records after it, so they are known only later. */
  private openHeader(header: ReadRecord, units: RecordUnits): void {
    const { type } = header;
    const completePrevious = this.openHeaders.get(type);
    if (completePrevious) completePrevious();
    else this.totals.take(type);
    const extent = this.file.last;
    this.openHeaders.set(type, () => {
      const issue = this.file.replace(extent, this.restate(header, units), type);
      if (issue) this.fileIssues.push(issue);
    });
  }

  private restate(control: ReadRecord, units: RecordUnits): RecordUnits {
    const { record, issues } = restateTotals(control, units, this.totals.take(control.type));
    this.fileIssues.push(...issues);
    return record;
  }
}
