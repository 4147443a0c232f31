import { column, isValidSsn, UsageError } from '#sdk/format';
import { editEntries } from '#sdk/mapping';

/** The SSNs of the exclusion list that is in force. The next list that is given replaces them. */
export const exclusionEditor = editEntries({
  entriesName: 'exclusions',
  entryName: 'exclusion',
  collection: 'excluded',
  columns: { excluded: column.text({ required: true }) },
  personal: ['key'],
  toRow: () => ({ excluded: 'yes' }),
  fromRow({ excluded }, { key }) {
    if (!isValidSsn(key)) throw new UsageError('the key is the nine digits of a valid SSN');
    if (excluded.toLowerCase() !== 'yes')
      throw new UsageError('excluded: expected yes; --forget ends an exclusion');
    return true;
  },
});
