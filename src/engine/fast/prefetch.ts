/**
 * Decodes at once the fields that an input `uses`, which is faster than a lazy record. Any other field can still be
 * read by name, but spreading the record leaves it out. So this is only for built-in mappings, which spread no input.
 */
import type { Units } from '../../common/encoding/charset.js';
import type { RecordBatch } from '../../record/codec/batch.js';
import type { Codec } from '../../record/codec/codec.js';
import { CodeBuilder, literal } from '../../record/codec/codegen.js';
import type { Cursor } from '../../record/file/reader.js';
import type { Values } from '../../record/layout/layout.js';
import { isField, namesIn } from '../../record/layout/structure.js';
import type { defineMapping, Mapping } from '../mapping/mapping.js';

type ReadBatch = (cursor: Cursor, batch: RecordBatch) => (index: number) => Values;
type RecordClass = new (units: Units, base: number, wellFormed: boolean) => Values;

const builtInRuns = new WeakSet<object>();

/** Declares a built-in mapping. It is known by its `run`, so a copy that runs other code is not taken for it. */
export const defineBuiltInMapping: typeof defineMapping = (mapping) => {
  builtInRuns.add(mapping.run);
  return mapping;
};

export function allowsPrefetch(mapping: Mapping): boolean {
  return builtInRuns.has(mapping.run);
}

export function createPrefetch(uses: readonly string[]): ReadBatch {
  const classes = new Map<Codec, RecordClass>();
  return (cursor, { codec, units, starts, wellFormed }) => {
    const Prefetched = classes.get(codec) ?? compileRecordClass(codec, uses);
    classes.set(codec, Prefetched);
    cursor.keepUnits();
    return (index) => new Prefetched(units, starts[index] as number, wellFormed);
  };
}

/** The constructor decodes the fields in `uses`. Every other name is a getter that asks a lazy record. */
function compileRecordClass(codec: Codec, uses: readonly string[]): RecordClass {
  const code = new CodeBuilder();
  const lazy = `${code.constant(codec)}.lazyRecord(this.#units, this.#base, this.#wellFormed)`;
  const slots = namesIn(codec.structure.root);
  const assignments: string[] = [];
  const getters: string[] = [];
  for (const name of new Set([...slots.keys(), '_record'])) {
    const slot = slots.get(name);
    if (uses.includes(name) && slot && isField(slot) && !slot.item.occurs)
      assignments.push(`record[${literal(name)}] = ${codec.fields.get(slot).valueExpression(code)};`);
    else getters.push(`get [${literal(name)}]() { return ${lazy}[${literal(name)}]; }`);
  }
  const decode = code.declare('record, units, base, context', assignments.join('\n'));
  const recordClass = `class {
    #units; #base; #wellFormed;
    constructor(units, base, wellFormed) {
      this.#units = units; this.#base = base; this.#wellFormed = wellFormed;
      ${decode}(this, units, base, { wellFormed });
    }
    ${getters.join('\n')}
  }`;
  return code.compile(recordClass) as RecordClass;
}
