import { didYouMean } from '../../common/errors/nearest.js';
import type { KeyPath, Problems } from '../../common/yaml/problems.js';
import { listFields, type RecordPair } from '../../format/adapt/pairing.js';
import { fieldNames } from '../../format/load/records.js';
import type { Format, RecordType } from '../../format/model/format.js';
import { findDateRule, type Item } from '../../record/layout/layout.js';
import type { FormatEntry } from '../registry/entries.js';

/** A built-in format, and the custom one that takes its place. */
export interface Override {
  readonly builtIn: Format;
  readonly custom: Format;
  readonly pairs: readonly RecordPair[];
  /** The file of the custom layout, for messages. */
  readonly file: string;
  /** The built-in records and fields that the site has agreed to do without. */
  readonly without: readonly string[];
  /** The added fields that are given the time of the run. */
  readonly runDate: readonly string[];
}

export const HOW_TO_FIX =
  'give the layout\'s name for it under "names", or list it under "without" if the file does not carry it';

/** The custom records that stand for no built-in one. */
export function addedRecords({ custom, pairs }: Override): RecordType[] {
  return custom.records.filter(({ name }) => !pairs.some((pair) => pair.custom.name === name));
}

/** Checks that each name under `names`, `without` and `runDate` is in the layout that it refers to. */
export function checkNames(override: Override, { names = {} }: FormatEntry, problems: Problems): void {
  const { builtIn, custom, runDate, without } = override;
  const builtInNames = listNames(builtIn.records);
  const check = (path: KeyPath, owner: string, name: string, known: readonly string[]): void => {
    if (!known.includes(name)) problems.add(path, `${owner} has no ${name}${didYouMean(name, known)}`);
  };
  for (const [builtInName, customName] of Object.entries(names)) {
    check(['names', builtInName], `the built-in ${builtIn.id}`, builtInName, builtInNames);
    check(['names', builtInName], 'the layout', customName, listNames(custom.records));
  }
  for (const name of without) check(['without'], `the built-in ${builtIn.id}`, name, builtInNames);
  for (const name of runDate) {
    check(['runDate'], 'the layout', name, fieldNames(custom.records));
    if (custom.records.flatMap(listFields).some(({ item }) => item.name === name && !findDateRule(item)))
      problems.add(['runDate'], `${name} needs a date pattern; state it with "date" in a YAML layout`);
  }
}

function listNames(items: readonly Item[]): string[] {
  return [...new Set(items.flatMap(({ name, items: members = [] }) => [name, ...listNames(members)]))];
}

/** Checks that each custom record has a known role, and can be told from the others. */
export function checkRecords(override: Override, { copybook }: FormatEntry, problems: Problems): void {
  const { builtIn, custom, pairs, file } = override;
  const builtInNames = builtIn.records.map(({ name }) => name).join(', ');
  const unpaired = copybook === undefined ? [] : addedRecords(override).filter(({ when }) => !when);
  for (const { name } of unpaired)
    problems.add(
      [],
      `the record ${name} of ${file} is none of those of ${builtIn.id} (${builtInNames}); ` +
        'say which it is under "names", or give it a role in a YAML layout',
    );
  for (const pair of pairs.filter((each) => each.builtIn.role !== each.custom.role))
    problems.add([], `the record ${pair.custom.name} of ${file} needs the role ${pair.builtIn.role}`);
  const unidentified = custom.records.flatMap(({ name, when }) => (when || custom.identify ? [] : name));
  if (unpaired.length === 0 && unidentified.length > 1)
    problems.add(
      [],
      `nothing tells the records ${unidentified.join(' and ')} apart; use select, or "when" in a YAML layout`,
    );
}
