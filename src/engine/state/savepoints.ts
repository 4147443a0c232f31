import type { Collection, Savepoint, Store } from './store.js';

/** State whose changes can be taken back. */
export type UndoableState = Required<Pick<Store, 'collection' | 'savepoint'>>;

/** A store that a program brings itself may lack savepoints, which are then made by noting what each change replaces. */
export function withSavepoints(store: Store): UndoableState {
  if (store.savepoint) return store as UndoableState;
  const undo: (() => void)[] = [];
  return {
    collection<T>(name: string): Collection<T> {
      const entries = store.collection<T>(name);
      const note = (key: string): void => {
        const before = entries.get(key);
        undo.push(() => (before === undefined ? entries.delete(key) : entries.set(key, before)));
      };
      return {
        get: (key) => entries.get(key),
        entries: (prefix) => entries.entries(prefix),
        set(key, value) {
          note(key);
          entries.set(key, value);
        },
        delete(key) {
          note(key);
          entries.delete(key);
        },
      };
    },
    savepoint(): Savepoint {
      const start = undo.length;
      return {
        keep() {},
        rollBack() {
          for (const restore of undo.splice(start).reverse()) restore();
        },
      };
    },
  };
}
