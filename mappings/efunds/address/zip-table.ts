import { column, type RowOf } from '#sdk/format';
import type { Collection, Input } from '#sdk/mapping';
import { stateByPrefix } from './zip-prefixes.js';

export const zipColumns = {
  zip: column.identifier(5, { required: true, headings: ['ZIP code', 'postal code'] }),
  state: column.text({ required: true, headings: ['state code'] }),
};

/**
 * Finds a ZIP code's state in the site's own table, or by its prefix if the site has none. A table that is given
 * replaces the one kept, so that it need not come with every night's files.
 */
export function zipLookup(
  given: Input<RowOf<typeof zipColumns>>,
  kept: Collection<string>,
): (zip: string) => string | undefined {
  if (given.given) {
    for (const [zip] of kept.entries()) kept.delete(zip);
    for (const { zip, state } of given.scan()) kept.set(zip, state.toUpperCase());
  }
  const [anyEntry] = kept.entries();
  return anyEntry ? (zip) => kept.get(zip) : stateByPrefix;
}
