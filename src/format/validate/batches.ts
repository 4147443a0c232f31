import { MAX_BATCH_SIZE, type RecordBatch } from '../../record/codec/batch.js';
import type { RecordCursor } from '../../record/file/file.js';
import type { PlacedField } from '../../record/layout/layout.js';
import type { Format, RecordType } from '../model/format.js';
import { requireField } from './field-access.js';
import { isDetail } from './totals.js';
import type { UniqueKeys } from './unique.js';

/** Takes details in runs, in place of one at a time. They have passed every check without a word. */
export interface RunTaker {
  /** Cuts the run before the first record that it cannot take. */
  narrow?(type: RecordType, run: RecordBatch): void;
  take(type: RecordType, run: RecordBatch): void;
}

/** Whether a run's records can be told, checked and totalled without each being seen in its turn. */
export function allowsRuns(format: Format): boolean {
  return !format.checker && !format.identify;
}

/** Looking ahead is wasted on what follows a record that ends the run, so it goes twice as far as last paid off. */
export function nextReach(taken: number): number {
  return Math.min(MAX_BATCH_SIZE, 2 * taken + 1);
}

/** Cuts a run before the first record on which its type's rules have a remark, and enters the keys of the rest. */
export function keepWithinRules(type: RecordType, keys: UniqueKeys | undefined, run: RecordBatch): void {
  for (let index = 0; type.check && index < run.count; index++)
    if (type.check(run.view(index)).length > 0) run.count = index;
  keys?.addRun(run);
}

/** Finds, in one file, the records that follow a detail and are of its type. */
export class RunFinder {
  /** Records that are alike in these fields and in length are of one type, unless they stand first or last. */
  private readonly selectors: readonly PlacedField[];
  private reach = 1;

  constructor(
    format: Format,
    private readonly cursor: RecordCursor,
    /** Cuts a run before the first record that must be seen by itself. */
    private readonly narrow: (type: RecordType, run: RecordBatch) => void,
  ) {
    this.selectors = format.records.flatMap((type) =>
      type.when && 'field' in type.when ? requireField(type, type.when.field) : [],
    );
  }

  /** The cursor stands on a record of this type, and is moved to the end of the run. */
  after(type: RecordType): RecordBatch | undefined {
    const { cursor } = this;
    if (!isDetail(type) || cursor.number === 1) return undefined;
    const run = cursor.ahead(type, this.selectors, this.reach);
    if (!run) return undefined;
    this.narrow(type, run);
    this.reach = nextReach(run.count);
    if (run.count === 0) return undefined;
    cursor.skip(run);
    return run;
  }
}
