import type { Collection, OpenItemKind, State } from '#sdk/mapping';
import { joinIds, splitIds } from '../../shared/identity.js';

export const FLORIDA_STATE = 'florida';

/** A collection that holds a list for each child, oldest first, under the ten digits of the person id. */
export class ListsByPerson<Entry> {
  private readonly lists: Collection<readonly Entry[]>;

  constructor(state: State, collection: string) {
    this.lists = state.collection(collection);
  }

  of(personId: string): readonly Entry[] {
    return this.lists.get(personId) ?? [];
  }

  set(personId: string, entries: readonly Entry[]): void {
    if (entries.length > 0) this.lists.set(personId, entries);
    else this.lists.delete(personId);
  }

  /** Removes the oldest entry that fits, and gives it. */
  take(personId: string, fits: (entry: Entry) => boolean): Entry | undefined {
    const entries = this.of(personId);
    const index = entries.findIndex(fits);
    if (index >= 0) this.set(personId, entries.toSpliced(index, 1));
    return entries[index];
  }

  *all(): Iterable<readonly [personId: string, entry: Entry]> {
    for (const [personId, entries] of this.lists.entries())
      for (const entry of entries) yield [personId, entry];
  }
}

/** Shows such a collection as open items, each under its person id, its action and its time. */
export function keptByPerson<Entry extends { readonly action: string }>(
  collection: string,
  openedAt: (entry: Entry) => string,
): NonNullable<OpenItemKind['keptIn']> {
  const toItems = (personId: string, entries: readonly Entry[]) => {
    const keys = entries.map((entry) => joinIds(personId, entry.action, openedAt(entry)));
    return entries.map((entry, index) => {
      // One file may hold several changes for a child, so those after the first are numbered.
      const alike = keys.slice(0, index).filter((key) => key === keys[index]).length;
      return { key: `${keys[index]}${alike > 0 ? `/${alike + 1}` : ''}`, since: openedAt(entry) };
    });
  };
  return {
    collection,
    toItems,
    dismiss(state, key) {
      const [personId = ''] = splitIds(key);
      const lists = new ListsByPerson<Entry>(state, collection);
      const entries = lists.of(personId);
      const items = toItems(personId, entries);
      lists.set(
        personId,
        entries.filter((_, index) => items[index]?.key !== key),
      );
    },
  };
}
