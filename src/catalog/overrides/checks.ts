import { dateRuleOf } from '../../record/layout/layout.js';
import { fieldNames } from '../../format/load/records.js';
import type { Format, RecordType } from '../../format/model/format.js';
import { didYouMean } from '../../common/errors/nearest.js';
import type { FormatEntry } from '../registry/entries.js';
import { fieldsOf, nameOf } from './pairing.js';
import { addedRecords, type Replacement } from './replacement.js';

/** What must hold of a replacement, whichever mappings use it. */

/** Notes what is wrong, under a key of the format's entry in the config. */
export type Complain = (message: string, ...key: string[]) => void;

export const HOW_TO_MEND =
  'give the layout\'s name for it under "names", or list it under "without" if the file does not carry it';

export function checkNames(
  { ours, theirs, runDate, without }: Replacement,
  { names = {} }: FormatEntry,
  complain: Complain,
): void {
  const namesOf = ({ records }: Format): string[] => {
    const within = (items: RecordType['items']): string[] =>
      items.flatMap(({ name, items: members = [] }) => [name, ...within(members)]);
    return [...new Set(records.flatMap(({ name, items }) => [name, ...within(items)]))];
  };
  const knows = (whose: string, name: string, known: readonly string[], ...key: string[]): void => {
    if (!known.includes(name)) complain(`${whose} has no ${name}${didYouMean(name, known)}`, ...key);
  };
  for (const [our, their] of Object.entries(names)) {
    knows(`the built-in ${ours.id}`, our, namesOf(ours), 'names', our);
    knows('the layout', their, namesOf(theirs), 'names', our);
  }
  for (const name of without) knows(`the built-in ${ours.id}`, name, namesOf(ours), 'without');
  for (const name of runDate) {
    knows('the layout', name, fieldNames(theirs.records), 'runDate');
    if (theirs.records.flatMap(fieldsOf).some((leaf) => nameOf(leaf) === name && !dateRuleOf(leaf.slot.item)))
      complain(`${name} needs a date form; state it with "date" in a YAML layout`, 'runDate');
  }
}

export function checkRecords(replacement: Replacement, { copybook }: FormatEntry, complain: Complain): void {
  const { ours, theirs, pairs, file } = replacement;
  const ourNames = ours.records.map(({ name }) => name).join(', ');
  const strangers = copybook === undefined ? [] : addedRecords(replacement).filter(({ when }) => !when);
  for (const { name } of strangers)
    complain(
      `the record ${name} of ${file} is none of those of ${ours.id} (${ourNames}); ` +
        'say which it is under "names", or give it a role in a YAML layout',
    );
  for (const pair of pairs.filter((each) => each.ours.role !== each.theirs.role))
    complain(`the record ${pair.theirs.name} of ${file} needs the role ${pair.ours.role}`);
  const untold = theirs.records.filter(({ when }) => !when && !theirs.identify);
  if (strangers.length === 0 && untold.length > 1)
    complain(
      `nothing tells the records ${untold.map(({ name }) => name).join(' and ')} apart; use select, or "when" in a YAML layout`,
    );
}
