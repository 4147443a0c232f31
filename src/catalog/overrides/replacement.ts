import type { Format, RecordType } from '../../format/model/format.js';
import type { RecordPair } from './pairing.js';

/** A built-in format, and the site's that takes its place. */
export interface Replacement {
  readonly ours: Format;
  readonly theirs: Format;
  readonly pairs: readonly RecordPair[];
  /** The file of the site's layout, for messages. */
  readonly file: string;
  /** Our records and fields that the site has agreed to do without. */
  readonly without: readonly string[];
  /** The site's own fields that are given the time of the run. */
  readonly runDate: readonly string[];
}

/** The site's records that stand for none of ours. */
export function addedRecords({ theirs, pairs }: Pick<Replacement, 'theirs' | 'pairs'>): RecordType[] {
  return theirs.records.filter(({ name }) => !pairs.some((pair) => pair.theirs.name === name));
}
