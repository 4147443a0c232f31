/** The cache is emptied when it reaches about this size, so memory stays flat however large the store is. */
const MOST_BYTES = 4 * 1024 * 1024;
const BYTES_BESIDE_TEXT = 100;

interface CachedCollection {
  /** `null` for a key that is known to have no entry. */
  readonly entries: Map<string, string | null>;
  /** The collection was empty when caching began, so a key that is not cached has no entry. */
  readonly isComplete: boolean;
}

/** The part of a store that the cache reads. */
interface Stored {
  read(collection: string, key: string): string | null;
  isEmpty(collection: string): boolean;
}

/** Remembers a store's entries as JSON, because a mapping asks for the same few keys many times for each record. */
export class EntryCache {
  private readonly collections = new Map<string, CachedCollection>();
  private bytes = 0;

  constructor(private readonly stored: Stored) {}

  get(collection: string, key: string): string | null {
    const { entries, isComplete } = this.open(collection);
    const cached = entries.get(key);
    if (cached !== undefined || isComplete) return cached ?? null;
    const json = this.stored.read(collection, key);
    this.set(collection, key, json);
    return json;
  }

  /** Call it after the store has been written. */
  set(collection: string, key: string, json: string | null): void {
    this.open(collection).entries.set(key, json);
    this.bytes += key.length + (json?.length ?? 0) + BYTES_BESIDE_TEXT;
    if (this.bytes > MOST_BYTES) this.clear();
  }

  /** Call it whenever the store may have changed other than through `set`. */
  clear(): void {
    this.collections.clear();
    this.bytes = 0;
  }

  /** Call it before a collection is first written, while it may still be empty. */
  open(collection: string): CachedCollection {
    let cached = this.collections.get(collection);
    if (!cached) {
      cached = { entries: new Map(), isComplete: this.stored.isEmpty(collection) };
      this.collections.set(collection, cached);
    }
    return cached;
  }
}
