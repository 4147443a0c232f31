/** Rows per statement: well within the number of parameters that either database allows. */
export const BATCH_ROWS = 500;

export function* inBatches<T>(items: Iterable<T>, size = BATCH_ROWS): Generator<T[]> {
  let batch: T[] = [];
  for (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}
