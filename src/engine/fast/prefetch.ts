/**
 * Decodes at once the fields that an input `uses`, which is faster than a lazy record. Any other field can still be
 * read by name, but spreading the record leaves it out. So this is only for built-in mappings, which spread no input.
 */
import type { RecordType } from '../../format/model/format.js';
import type { RecordBatch } from '../../record/codec/batch.js';
import type { Cursor } from '../../record/file/reader.js';
import type { Values } from '../../record/layout/layout.js';
import { compileStructure, namesIn } from '../../record/layout/structure.js';
import type { defineMapping, Mapping } from '../mapping/mapping.js';

type ReadBatch = (cursor: Cursor, batch: RecordBatch) => (index: number) => Values;

const builtInRuns = new WeakSet<object>();

/** Declares a built-in mapping. It is known by its `run`, so a copy that runs other code is not taken for it. */
export const defineBuiltInMapping: typeof defineMapping = (mapping) => {
  builtInRuns.add(mapping.run);
  return mapping;
};

export function allowsPrefetch(mapping: Mapping): boolean {
  return builtInRuns.has(mapping.run);
}

export function compilePrefetch(type: RecordType, uses: readonly string[]): ReadBatch {
  const all = new Set(namesIn(compileStructure(type).root).keys());
  const names = uses.filter((name) => all.has(name));
  // A constructor is generated, because assigning by a name that varies is as slow as the lazy record.
  const copies = names.map((name) => `this[${JSON.stringify(name)}] = picked[${JSON.stringify(name)}];`);
  const Prefetched = new Function('picked', 'lazy', `this._lazy = lazy; ${copies.join(' ')}`) as new (
    picked: Values,
    lazy: Values,
  ) => Values;
  for (const name of [...all.add('_record')].filter((each) => !names.includes(each)))
    Object.defineProperty(Prefetched.prototype, name, {
      get(this: { _lazy: Values }) {
        return this._lazy[name];
      },
    });
  return (cursor, batch) => {
    const pick = cursor.valuesIn(batch, names);
    const lazy = cursor.valuesIn(batch);
    return (index) => new Prefetched(pick(index), lazy(index));
  };
}
