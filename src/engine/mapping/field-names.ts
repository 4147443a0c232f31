import { UsageError } from '../../common/errors/errors.js';
import { didYouMean } from '../../common/errors/nearest.js';
import {
  compileStructure,
  isField,
  namedMembers,
  namesIn,
  type Slot,
} from '../../record/layout/structure.js';
import { type Columns, TYPE_COLUMN } from '../../table/model/columns.js';
import type { Inputs, Outputs } from './mapping.js';

/** The names that a record may have. A group or an array of groups has the names of its members. */
type Names = ReadonlyMap<string, Names | undefined>;

/** Throws a `UsageError` if a record has a name that would be dropped in silence. */
export type NameCheck = (values: object) => void;

/**
 * Creates the check that a mapping writes only fields that its output has. A record that copies a whole input record,
 * as `{ ...payment }` does, may also have that record's other fields.
 */
export function createNameCheck(
  label: string,
  output: Outputs[string] | { columns: Columns },
  inputs: Inputs,
): NameCheck {
  const inputRecords = Object.values(inputs).flatMap((input) =>
    'format' in input
      ? input.format.records.map((type) =>
          namedMembers(compileStructure(type).root).map(({ item }) => item.name),
        )
      : [Object.keys(input.columns)],
  );
  if (!('format' in output)) return compileCheck(label, listColumnNames(output.columns), inputRecords);
  const checks = new Map<unknown, NameCheck>(
    output.format.records.map((type) => [
      type.name,
      compileCheck(label, listFieldNames(compileStructure(type).root), inputRecords),
    ]),
  );
  const [first] = checks.values();
  if (first && checks.size === 1) return first;
  return (values) => checks.get((values as Record<string, unknown>)[TYPE_COLUMN])?.(values);
}

function listFieldNames(group: Slot): Names {
  return new Map(
    [...namesIn(group)].map(([name, slot]) => [name, isField(slot) ? undefined : listFieldNames(slot)]),
  );
}

function listColumnNames(columns: Columns): Names {
  return new Map(
    Object.entries(columns).map(([name, { entries }]) => [name, entries && listColumnNames(entries)]),
  );
}

function compileCheck(label: string, names: Names, inputRecords: readonly (readonly string[])[]): NameCheck {
  /** The keys of the last record that passed. A mapping mostly writes the same keys, which then need no lookup. */
  let accepted: readonly string[] = [];
  let groups: readonly (readonly [key: string, check: NameCheck])[] = [];
  const groupChecks = new Map<string, NameCheck>();

  const accept = (keys: readonly string[]): void => {
    const others = keys.filter((key) => !names.has(key) && key !== TYPE_COLUMN);
    const isCopied = (key: string): boolean =>
      inputRecords.some((record) => record.includes(key) && record.every((name) => keys.includes(name)));
    const unknown = others.find((key) => !isCopied(key));
    if (unknown !== undefined)
      throw new UsageError(`${label} has no field ${unknown}${didYouMean(unknown, [...names.keys()])}`);
    accepted = keys;
    groups = keys.flatMap((key) => {
      const members = names.get(key);
      if (!members) return [];
      if (!groupChecks.has(key))
        groupChecks.set(key, compileCheck(`${key} in ${label}`, members, inputRecords));
      return [[key, groupChecks.get(key) as NameCheck] as const];
    });
  };

  return (values) => {
    if (!hasKeys(values, accepted)) accept(Object.keys(values));
    for (const [key, check] of groups) {
      const entries = [(values as Record<string, unknown>)[key]].flat();
      for (const entry of entries) if (entry && typeof entry === 'object') check(entry);
    }
  };
}

function hasKeys(values: object, keys: readonly string[]): boolean {
  let index = 0;
  for (const key in values) if (key !== keys[index++]) return false;
  return index === keys.length;
}
