/** Values by text key, ordered by the bytes of the key. A value is JSON, in which `bigint` is allowed. */
export interface Collection<T> {
  get(key: string): T | undefined;
  set(key: string, value: T): void;
  delete(key: string): void;
  /** The collection may be changed during the iteration. */
  entries(prefix?: string): Iterable<readonly [key: string, value: T]>;
}

/** One entry as it is stored. A `null` value stands for a deleted entry. */
export interface StoredEntry {
  readonly collection: string;
  readonly key: string;
  readonly value: string | null;
}

/** A point to which a store can go back. Savepoints nest, and each is ended by one of its two functions. */
export interface Savepoint {
  keep(): void;
  rollBack(): void;
}

/** Holds mapping state in a file of its own. Nothing is saved until `commit`. */
export interface Store {
  collection<T>(name: string): Collection<T>;
  /** Puts entries in without counting them as changes, to make a working copy of state kept elsewhere. */
  load(entries: Iterable<StoredEntry>): void;
  /** Every entry that was set or deleted in this file, other than by `load`. */
  changes(): Iterable<StoredEntry>;
  savepoint?(): Savepoint;
  commit(): void;
  /** Drops what was not committed. */
  close(): void;
}

/** Temporary space on disk for one run, for whatever is too large for memory. It takes up none until it is used. */
export interface Scratch {
  /** A new, empty collection, for a join or a sort. */
  collection<T>(): Collection<T>;
  /** An unused path, for a working copy of a file. */
  newPath(): string;
  /** Removes everything. */
  close(): void;
}

/** Opens scratch space within a folder; by default, the system's folder for temporary files. */
export type OpenScratch = (parent?: string) => Scratch;
