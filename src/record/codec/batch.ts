import type { PlacedField, Values } from '../layout/layout.js';
import type { Units } from '../../common/encoding/charset.js';
import type { Codec } from './codec.js';
import { RecordContext } from './field-set.js';

/** Large enough that the work for each batch is negligible, and small enough to stay in the processor's cache. */
export const MAX_BATCH_SIZE = 1024;

/**
 * Consecutive full-size records of one layout, processed together with no object for each. Every `keep` method cuts the
 * batch before the first record that fails its test, and that record then takes the slow path.
 */
export class RecordBatch {
  count = 0;
  /** The index in `units` at which each record begins. */
  readonly starts = new Int32Array(MAX_BATCH_SIZE + 1);
  units: Units = new Uint8Array(0);
  private readonly found = new Float64Array(MAX_BATCH_SIZE);
  private readonly context = new RecordContext();

  constructor(readonly codec: Codec) {}

  load(units: Units, count: number, wellFormed: boolean): void {
    this.units = units;
    this.count = count;
    this.context.wellFormed = wellFormed;
  }

  /** Every code unit is known to be a character. */
  get wellFormed(): boolean {
    return this.context.wellFormed;
  }

  /** Keeps the records in which a field equals that of the record at `modelStart` in `model`. */
  keepAlike({ start, length }: PlacedField, model: Units, modelStart: number): void {
    const { units, starts, count } = this;
    const end = Math.min(start - 1 + length, this.codec.length);
    for (let index = 0; index < count; index++) {
      const own = starts[index] as number;
      for (let at = start - 1; at < end; at++)
        if (units[own + at] !== model[modelStart + at]) return void (this.count = index);
    }
  }

  /** Keeps the records that have no issue, not even a warning. */
  keepWithoutIssues(): void {
    const { codec, units, starts, context, count } = this;
    context.issues = undefined;
    let index = 0;
    for (; index < count; index++) {
      codec.check(units, (context.start = starts[index] as number), context);
      if (context.issues !== undefined) break;
    }
    this.count = index;
  }

  /** Keeps the records that have no unmapped bytes. They must be known to have no issues. */
  keepCanonical(): void {
    const { codec, units, starts, context, count } = this;
    context.isCanonical = true;
    let index = 0;
    for (; index < count; index++) {
      codec.checkCleanCanonical(units, (context.start = starts[index] as number), context);
      if (!context.isCanonical) break;
    }
    this.count = index;
  }

  /** A field outside arrays as exact numbers, with `NaN` where it needs the slow path. The next call overwrites them. */
  numbers(field: PlacedField): Float64Array {
    const { codec, units, starts, found, count } = this;
    codec.findField(field).numbersAt(units, starts, count, found);
    return found;
  }

  /** A lazy record. Unlike one from a cursor, it is valid only until the batch is loaded again. */
  lazyRecord(index: number): Values {
    return this.codec.lazyRecord(this.units, this.starts[index] as number, this.context.wellFormed);
  }
}
