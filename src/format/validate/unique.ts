import type { RecordBatch } from '../../record/codec/batch.js';
import { EXACT_DIGITS } from '../../common/values/money.js';
import type { Values } from '../../record/layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';
import type { RecordType } from '../model/format.js';
import { keyOfDigits, NumberSet } from '../../common/keyset/number-set.js';
import { fieldColumns, givenValue, requireField } from './field-access.js';

/** Remembers the keys of one record type as numbers, which take far less memory than strings. */
export interface UniqueKeys {
  readonly repeated: Issue;
  has(values: Values): boolean;
  /** Gives `false` if the key was there already. */
  add(values: Values): boolean;
  /** Cuts the batch before the first record whose key was there already, and adds the keys of the rest. */
  addBatch(batch: RecordBatch): void;
}

export function createUniqueKeys(type: RecordType): UniqueKeys | undefined {
  const fields = type.unique?.map((name) => requireField(type, name)) ?? [];
  const [first] = fields;
  if (!first) return undefined;
  const repeated: Issue = {
    severity: 'error',
    code: 'repeated-key',
    field: first.item.name,
    columns: fieldColumns(first),
    message: `an earlier record has the same ${type.unique?.join(' and ')}`,
  };

  if (fields.length === 1 && first.kind === 'identifier' && first.digits <= EXACT_DIGITS) {
    const numbers = new NumberSet();
    const readKey = (values: Values): number => {
      const value = givenValue(values, first) ?? 0;
      return (typeof value === 'string' ? keyOfDigits(value) : Number(value)) || 0;
    };
    return {
      repeated,
      has: (values) => numbers.has(readKey(values)),
      add: (values) => numbers.add(readKey(values)),
      addBatch(batch) {
        const keys = batch.numbers(first);
        let index = numbers.addWhileNew(keys, 0, batch.count);
        while (index < batch.count) {
          const key = keys[index] as number;
          if (numbers.add(Number.isNaN(key) ? readKey(batch.lazyRecord(index)) : key))
            index = numbers.addWhileNew(keys, index + 1, batch.count);
          else batch.count = index;
        }
      },
    };
  }

  // Any other key is kept as two independent 53-bit hashes. It is a repeat only if both are, so a false match is negligible.
  const one = new NumberSet();
  const other = new NumberSet();
  const readKey = (values: Values): string =>
    fields.map((field) => givenValue(values, field) ?? '').join('\0');
  const add = (values: Values): boolean => {
    const key = readKey(values);
    const isNew = one.add(hash53(key, 1));
    return other.add(hash53(key, 2)) || isNew;
  };
  return {
    repeated,
    has: (values) => one.has(hash53(readKey(values), 1)) && other.has(hash53(readKey(values), 2)),
    add,
    addBatch(batch) {
      for (let index = 0; index < batch.count; index++)
        if (!add(batch.lazyRecord(index))) batch.count = index;
    },
  };
}

function hash53(key: string, seed: number): number {
  let low = Math.imul(seed, 0x9e3779b1);
  let high = Math.imul(seed, 0x27d4eb2f);
  for (let index = 0; index < key.length; index++) {
    low = Math.imul(low ^ key.charCodeAt(index), 0x85ebca6b);
    low ^= low >>> 13;
    high = Math.imul(high ^ low, 0xc2b2ae35);
    high ^= high >>> 16;
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}
