import type { PlacedField, Values } from '../layout/layout.js';
import type { Units } from '../../common/encoding/charset.js';
import type { Codec } from './codec.js';
import { Work } from './field-set.js';

/** Long enough that what is done once for a run costs nothing, and short enough to stay in the processor's cache. */
export const MAX_BATCH_SIZE = 1024;

/**
 * Full-size records of one layout that lie in memory, to be dealt with together and with no object for each. Every
 * test cuts the run before the first record that is out of the ordinary, and leaves that one to the plain path.
 */
export class RecordBatch {
  count = 0;
  /** Where each record begins in the units. */
  readonly starts = new Int32Array(MAX_BATCH_SIZE + 1);
  units: Units = new Uint8Array(0);
  private readonly found = new Float64Array(MAX_BATCH_SIZE);
  private readonly work = new Work();
  private readonly verdict = { start: 0, fullTables: true, canonical: true };

  constructor(readonly codec: Codec) {}

  load(units: Units, count: number, wellFormed: boolean): void {
    this.units = units;
    this.count = count;
    this.work.wellFormed = wellFormed;
  }

  /** Every unit is known to be a character. */
  get wellFormed(): boolean {
    return this.work.wellFormed;
  }

  /** Keeps the records that have, in a field's columns, the units of the record at `modelStart` in `model`. */
  keepAlike({ start, length }: PlacedField, model: Units, modelStart: number): void {
    const { units, starts, count } = this;
    const end = Math.min(start - 1 + length, this.codec.length);
    for (let index = 0; index < count; index++) {
      const own = starts[index] as number;
      for (let at = start - 1; at < end; at++)
        if (units[own + at] !== model[modelStart + at]) return void (this.count = index);
    }
  }

  /** Keeps the records that have no problem, not even a warning. */
  keepFaultless(): void {
    const { codec, units, starts, work, count } = this;
    work.problems = undefined;
    let index = 0;
    for (; index < count; index++) {
      codec.check(units, (work.start = starts[index] as number), work);
      if (work.problems !== undefined) break;
    }
    this.count = index;
  }

  /** Of faultless records, keeps those that have no residue. */
  keepCanonical(): void {
    const { codec, units, starts, verdict, count } = this;
    verdict.canonical = true;
    let index = 0;
    for (; index < count; index++) {
      codec.testFaultlessCanonical(units, (verdict.start = starts[index] as number), verdict);
      if (!verdict.canonical) break;
    }
    this.count = index;
  }

  /** A field outside tables, as exact numbers, with `NaN` where only a view can say. They last until the next call. */
  numbers(field: PlacedField): Float64Array {
    const { codec, units, starts, found, count } = this;
    codec.fieldOf(field).numbersAt(units, starts, count, found);
    return found;
  }

  /** Unlike a cursor's, it lasts only as long as the run. */
  view(index: number): Values {
    return this.codec.view(this.units, this.starts[index] as number, this.work.wellFormed);
  }
}
