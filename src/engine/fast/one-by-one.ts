export interface Batch<T> {
  readonly count: number;
  at(index: number): T;
}

const NONE: Batch<never> = { count: 0, at: () => undefined as never };

/** The items of batches. V8 compiles it into the loop that uses it, which it cannot do with a generator. */
export class OneByOne<T> implements IterableIterator<T> {
  private batch: Batch<T> = NONE;
  private index = 0;

  constructor(private readonly batches: Generator<Batch<T>, void>) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<T> {
    const done = this.index >= this.batch.count && !this.moveOn();
    return { done, value: done ? undefined : this.batch.at(this.index++) } as IteratorResult<T>;
  }

  return(): IteratorResult<T> {
    this.batch = NONE;
    return this.batches.return() as IteratorReturnResult<void>;
  }

  private moveOn(): boolean {
    do this.batch = this.batches.next().value ?? NONE;
    while (this.batch.count === 0 && this.batch !== NONE);
    this.index = 0;
    return this.batch !== NONE;
  }
}
