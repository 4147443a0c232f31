import type { Issue } from '../../common/errors/findings.js';
import type { RecordToWrite, RecordType } from '../../format/model/format.js';
import { asReadBack } from '../../format/validate/field-access.js';
import { hasError } from '../../format/validate/record-check.js';
import { isDetail } from '../../format/validate/totals.js';
import type { UniqueKeys } from '../../format/validate/unique.js';
import { FormatWriter, type TypedRecord } from '../../format/write/writer.js';
import { MAX_BATCH_SIZE, type RecordBatch } from '../../record/codec/batch.js';
import { keepWithinRules, nextBatchSize } from './read-batches.js';

/** Details that have been encoded in the file's buffer, and are not yet counted. */
interface OpenBatch {
  readonly type: RecordType;
  readonly keys: UniqueKeys | undefined;
  readonly batch: RecordBatch;
  readonly size: number;
}

const NO_ISSUES: readonly Issue[] = [];

/**
 * A `FormatWriter` that gives the same bytes and issues faster. It encodes consecutive details of one type in place
 * and totals them a batch at a time. A record with any issue is left to the plain writer.
 */
export class BatchWriter extends FormatWriter {
  /** The type of the last record, if that is a detail. */
  private lastDetail: RecordType | undefined = undefined;
  private open: OpenBatch | undefined = undefined;

  override get count(): number {
    return this.file.count + (this.open?.batch.count ?? 0);
  }

  override write(given: readonly RecordToWrite[]): readonly Issue[] {
    if (given.length === 1 && this.addToBatch(given[0] as RecordToWrite)) return NO_ISSUES;
    this.closeBatch();
    return super.write(given);
  }

  override checkIncomplete(given: RecordToWrite, unread: ReadonlySet<string | undefined>): readonly Issue[] {
    this.closeBatch();
    return super.checkIncomplete(given, unread);
  }

  override finish(): readonly Issue[] {
    this.closeBatch();
    return super.finish();
  }

  /**
   * Writes the details that `fill` encodes in place, up to the first with an issue. The last record written must be
   * of the same type. Returns `undefined` if the file's encoding or framing does not allow batches.
   */
  writeBatch(type: RecordType, fill: (batch: RecordBatch) => void): RecordBatch | undefined {
    this.closeBatch();
    const batch = this.file.beginBatch(type, MAX_BATCH_SIZE);
    if (!batch) return undefined;
    fill(batch);
    batch.keepWithoutIssues();
    keepWithinRules(type, this.keys.get(type), batch);
    this.appendBatch(type, batch);
    return batch;
  }

  /** Details that need no header before them are checked as they are appended, which encodes them once and not twice. */
  protected override appendIfValid(records: readonly TypedRecord[]): readonly Issue[] {
    const isReady = ({ layout }: TypedRecord): boolean =>
      isDetail(layout) && this.order.missingHeaders(layout).length === 0;
    if (!records.every(isReady)) return super.appendIfValid(records);
    const issues = this.file.append(records);
    if (!hasError(issues)) for (const record of records) this.track(record);
    return issues;
  }

  protected override track(record: TypedRecord): void {
    super.track(record);
    this.lastDetail = isDetail(record.layout) ? record.layout : undefined;
  }

  private addToBatch(given: RecordToWrite): boolean {
    const type = this.lastDetail;
    if (type?.name !== given.type || given.residue !== undefined) return false;
    const open = this.open && this.open.batch.count < this.open.size ? this.open : this.openBatch(type);
    if (!open) return false;
    const { batch, keys } = open;
    const { values } = type.when ? this.resolve(given) : given;
    if (!this.file.encodeNext(batch, values)) return false;
    if (type.check?.(asReadBack(type, values)).length) return false;
    if (keys && !keys.add(values)) return false;
    batch.count += 1;
    return true;
  }

  private openBatch(type: RecordType): OpenBatch | undefined {
    const size = nextBatchSize(this.open?.size ?? 0);
    this.closeBatch();
    const batch = this.file.beginBatch(type, size);
    this.open = batch && { type, keys: this.keys.get(type), batch, size };
    return this.open;
  }

  private closeBatch(): void {
    if (this.open) this.appendBatch(this.open.type, this.open.batch);
    this.open = undefined;
  }

  private appendBatch(type: RecordType, batch: RecordBatch): void {
    this.file.appendBatch(batch);
    this.totals.addBatch(type, batch);
    this.details += batch.count;
    this.amount += this.amounts.sumBatch(type, batch);
  }
}
