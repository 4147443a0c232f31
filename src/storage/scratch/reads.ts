import type { Collection, Store } from '../../engine/state/store.js';

/** What a run looked at in a state, found or not. Its output may depend on any of it. */
export type Reads = readonly {
  readonly collection: string;
  readonly keys: readonly string[];
  readonly prefixes: readonly string[];
}[];

/** A run that looks up more than this in one collection counts as having read all of it, which bounds the memory. */
const MOST_LOOKUPS = 50_000;

class Lookups {
  readonly keys = new Set<string>();
  readonly prefixes = new Set<string>();

  add(kind: 'keys' | 'prefixes', text: string): void {
    if (this.prefixes.has('')) return;
    this[kind].add(text);
    if (!this.prefixes.has('') && this.keys.size + this.prefixes.size <= MOST_LOOKUPS) return;
    this.keys.clear();
    this.prefixes.clear();
    this.prefixes.add('');
  }
}

/** Wraps a store so that it notes what is read through it. */
export function watchReads(store: Store): { readonly watched: Store; listReads(): Reads } {
  const byCollection = new Map<string, Lookups>();

  function collection<T>(name: string): Collection<T> {
    const inner = store.collection<T>(name);
    const lookups = byCollection.get(name) ?? new Lookups();
    byCollection.set(name, lookups);
    return {
      ...inner,
      get(key) {
        lookups.add('keys', key);
        return inner.get(key);
      },
      entries(prefix = '') {
        lookups.add('prefixes', prefix);
        return inner.entries(prefix);
      },
    };
  }

  return {
    watched: { ...store, collection },
    listReads: () =>
      Array.from(byCollection, ([name, { keys, prefixes }]) => ({
        collection: name,
        keys: [...keys],
        prefixes: [...prefixes],
      })),
  };
}

/** Gives a test of whether an entry is among those that were read. */
export function matchReads(reads: Reads): (entry: { collection: string; key: string }) => boolean {
  const byCollection = new Map(
    reads.map(({ collection, keys, prefixes }) => [
      collection,
      { keys: new Set(keys), prefixes: new Set(prefixes) },
    ]),
  );
  return ({ collection, key }) => {
    const lookups = byCollection.get(collection);
    if (!lookups) return false;
    for (let length = 0; length <= key.length; length++)
      if (lookups.prefixes.has(key.slice(0, length))) return true;
    return lookups.keys.has(key);
  };
}
