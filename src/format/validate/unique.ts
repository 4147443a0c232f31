import type { RecordBatch } from '../../record/codec/batch.js';
import { EXACT_DIGITS } from '../../common/values/money.js';
import type { Values } from '../../record/layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';
import type { RecordType } from '../model/format.js';
import { keyOfDigits, NumberSet } from '../../common/keyset/number-set.js';
import { columnsOf, givenValue, requireField } from './field-access.js';

/** Remembers the keys of one record type as numbers, so that a key costs no string. */
export interface UniqueKeys {
  readonly repeated: Issue;
  has(values: Values): boolean;
  /** Gives `false` if the key was there already. */
  add(values: Values): boolean;
  /** Cuts the run before the first record whose key was there already, and adds the keys of the rest. */
  addRun(run: RecordBatch): void;
}

export function createUniqueKeys(type: RecordType): UniqueKeys | undefined {
  const fields = type.unique?.map((name) => requireField(type, name)) ?? [];
  const [first] = fields;
  if (!first) return undefined;
  const repeated: Issue = {
    severity: 'error',
    code: 'repeated-key',
    field: first.item.name,
    columns: columnsOf(first),
    message: `an earlier record has the same ${type.unique?.join(' and ')}`,
  };

  if (fields.length === 1 && first.kind === 'identifier' && first.digits <= EXACT_DIGITS) {
    const numbers = new NumberSet();
    const keyOf = (values: Values): number => {
      const value = givenValue(values, first) ?? 0;
      return (typeof value === 'string' ? keyOfDigits(value) : Number(value)) || 0;
    };
    return {
      repeated,
      has: (values) => numbers.has(keyOf(values)),
      add: (values) => numbers.add(keyOf(values)),
      addRun(run) {
        const keys = run.numbers(first);
        for (let index = 0; (index = numbers.addWhileNew(keys, index, run.count)) < run.count; index++) {
          const key = keys[index] as number;
          if (!numbers.add(Number.isNaN(key) ? keyOf(run.view(index)) : key)) return void (run.count = index);
        }
      },
    };
  }

  // A key counts as seen only if two independent 53-bit hashes both are, which chance alone does not bring about.
  const [one, other] = [new NumberSet(), new NumberSet()];
  const keyOf = (values: Values): string => fields.map((field) => givenValue(values, field) ?? '').join('\0');
  const add = (values: Values): boolean => {
    const key = keyOf(values);
    const isNew = one.add(hash53(key, 1));
    return other.add(hash53(key, 2)) || isNew;
  };
  return {
    repeated,
    has: (values) => one.has(hash53(keyOf(values), 1)) && other.has(hash53(keyOf(values), 2)),
    add,
    addRun(run) {
      for (let index = 0; index < run.count; index++) if (!add(run.view(index))) run.count = index;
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
