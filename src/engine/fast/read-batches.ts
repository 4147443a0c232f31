/** Reads valid details in batches, straight from the bytes. A record with any issue ends the batch, and is read singly. */
import type { InputFile } from '../../format/model/files.js';
import type { Format, RecordType } from '../../format/model/format.js';
import { type FormatCursor, prescan } from '../../format/validate/cursor.js';
import { requireField } from '../../format/validate/field-access.js';
import { hasError } from '../../format/validate/record-check.js';
import { isDetail } from '../../format/validate/totals.js';
import type { UniqueKeys } from '../../format/validate/unique.js';
import { MAX_BATCH_SIZE, type RecordBatch } from '../../record/codec/batch.js';
import type { PlacedField, Values } from '../../record/layout/layout.js';
import { type At, type Outcome, used } from '../mapping/mapping.js';
import type { FastPath } from '../pipeline.js';
import type { FileRecord } from '../sinks/rejects.js';
import type { RecordSource } from '../sources/record-source.js';

/** A step, as it is applied to a batch. */
export interface BatchStep {
  /** Cuts the batch before the first record that the step must see singly. */
  narrow?(type: RecordType, batch: RecordBatch): void;
  /** Returns one outcome, used or filtered, for the whole batch, or else the function that decides for each record. */
  process(type: RecordType, batch: RecordBatch): Outcome | ((index: number, at: At) => Outcome);
}

/** The size of the next batch. It grows only while batches fill up, because work beyond a batch's end is wasted. */
export function nextBatchSize(lastCount: number): number {
  return Math.min(MAX_BATCH_SIZE, 2 * lastCount + 1);
}

/** Cuts a batch before the first record that breaks a rule of its type or repeats a key, and adds the other keys. */
export function keepWithinRules(type: RecordType, keys: UniqueKeys | undefined, batch: RecordBatch): void {
  let index = 0;
  try {
    while (type.check && index < batch.count && type.check(batch.lazyRecord(index)).length === 0) index++;
  } catch {
    // The slow path checks this record again, and names it in the error.
  }
  if (type.check) batch.count = index;
  keys?.addBatch(batch);
}

/** Takes from a cursor the records that follow a detail and are of its type. */
class BatchFinder {
  /** The fields that identify record types. Records of one length that are alike in these are of one type. */
  private readonly selectors: readonly PlacedField[];
  private size = 1;

  constructor(
    private readonly cursor: FormatCursor,
    private readonly options: Pick<BatchStep, 'narrow'> & { readonly unchecked?: boolean },
  ) {
    this.selectors = cursor.format.records.flatMap((type) =>
      type.when && 'field' in type.when ? requireField(type, type.when.field) : [],
    );
  }

  /** The cursor must stand on a record of this type. It is moved to the end of the batch. */
  next(type: RecordType): RecordBatch | undefined {
    const { format, record, keys, dropped } = this.cursor;
    if (dropped) return undefined;
    // A format's own code must see every record, and the first record may be identified by its position.
    if (format.checker || format.identify || !isDetail(type) || record.number === 1) return undefined;
    const batch = record.ahead(type, this.selectors, this.size);
    if (!batch) return undefined;
    if (!this.options.unchecked) {
      batch.keepWithoutIssues();
      this.options.narrow?.(type, batch);
      keepWithinRules(type, keys.get(type), batch);
    }
    this.size = nextBatchSize(batch.count);
    if (batch.count === 0) return undefined;
    record.skip(batch);
    return batch;
  }
}

/** The fast path through a file of records. */
export function readInBatches(source: RecordSource, step: BatchStep): FastPath<FileRecord> {
  const { reader, amounts } = source;
  let finder: BatchFinder | undefined;
  return ({ type }, tally, conclude) => {
    if (!amounts.isNumeric(type)) return;
    finder ??= new BatchFinder(reader.cursor, step);
    for (let batch = finder.next(type); batch; batch = finder.next(type)) {
      reader.countBatch(type, batch);
      let amount = amounts.sumBatch(type, batch);
      const decide = step.process(type, batch);
      if (typeof decide !== 'function') {
        tally.add(decide, amount, batch.count);
        continue;
      }
      // Only the records that are not used are concluded singly. The used ones are what remains of the batch.
      const first = source.cursor.number - batch.count + 1;
      let usedCount = batch.count;
      for (let index = 0; index < batch.count; index++) {
        const number = first + index;
        const outcome = decide(index, source.locate({ type, number }));
        if (outcome.is === 'used') continue;
        const values = batch.lazyRecord(index);
        const framedBytes = outcome.is === 'rejected' ? source.cursor.framedBytesIn(batch, index) : undefined;
        conclude({ number, type, values, problems: [], sound: true, framedBytes }, outcome);
        usedCount -= 1;
        amount -= amounts.sum(type, values);
      }
      tally.add(used, amount, usedCount);
    }
  };
}

export interface ScanOptions {
  /** Which records to give: the valid details, all details, or the valid control records. */
  readonly which: 'valid' | 'unchecked' | 'controls';
  /** The fields that will be read, where that is known. */
  readonly only?: readonly string[];
}

/** The values of a file's records, without a tally and without findings. */
export function prescanRecords(format: Format, file: InputFile, options: ScanOptions): Iterable<Values> {
  return new Flattened(prescanBatches(format, file, options));
}

function* prescanBatches(
  format: Format,
  file: InputFile,
  { which, only }: ScanOptions,
): Generator<Items<Values>, void> {
  const unchecked = which === 'unchecked';
  let finder: BatchFinder | undefined;
  for (const cursor of prescan(format, file)) {
    const { type, record } = cursor;
    if (!type || type.ignored || isDetail(type) === (which === 'controls')) continue;
    if (!unchecked && hasError(cursor.check(type))) continue;
    const values = only ? record.pick(type, only) : record.lazyRecord(type);
    yield { count: 1, at: () => values };
    finder ??= new BatchFinder(cursor, { unchecked });
    for (let batch = finder.next(type); batch; batch = finder.next(type))
      yield { count: batch.count, at: record.valuesIn(batch, only) };
  }
}

interface Items<T> {
  readonly count: number;
  at(index: number): T;
}

const NO_ITEMS: Items<never> = { count: 0, at: () => undefined as never };

/** Iterates over the items of batches. V8 inlines this into the caller's loop, which it cannot do with a generator. */
export class Flattened<T> implements IterableIterator<T> {
  private batch: Items<T> = NO_ITEMS;
  private index = 0;

  constructor(private readonly batches: Generator<Items<T>, void>) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<T> {
    const done = this.index >= this.batch.count && !this.nextBatch();
    return { done, value: done ? undefined : this.batch.at(this.index++) } as IteratorResult<T>;
  }

  return(): IteratorResult<T> {
    this.batch = NO_ITEMS;
    return this.batches.return() as IteratorReturnResult<void>;
  }

  private nextBatch(): boolean {
    do this.batch = this.batches.next().value ?? NO_ITEMS;
    while (this.batch.count === 0 && this.batch !== NO_ITEMS);
    this.index = 0;
    return this.batch !== NO_ITEMS;
  }
}
