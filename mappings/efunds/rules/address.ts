import { column, type RowOf } from '#sdk/format';
import type { Collection, Input } from '#sdk/mapping';
import { toPlainUpper } from '../../shared/text.js';
import { stateByPrefix } from './zip-prefixes.js';

/** The codes and fixed wording of the City State Zip Code Error Report. */
export const ADDRESS_ERRORS = {
  20: 'ZIP CODE WAS EQUAL TO SPACES',
  21: 'ZIP CODE WAS NOT NUMERIC',
  22: 'ZIP IN CITY-STATE WAS INVALID',
  23: 'ZIP CODE WAS NOT FOUND IN TABLE',
  24: 'ZIP CODE AND STATE DO NOT AGREE',
  25: 'ZIP RECEIVED NOT = TO ZIP IN CITY-STATE',
  30: 'CITY STATE LINE WAS EMPTY',
  31: 'CITY STATE LINE WAS EQUAL TO NONE',
  33: 'CITY AND/OR STATE ARE MISSING',
  34: 'CITY NAME IS MISSING',
  35: 'INVALID STATE CODE',
} as const;
export type AddressError = keyof typeof ADDRESS_ERRORS;

export interface AddressRules {
  readonly validStates: readonly string[];
  stateOf(zip: string): string | undefined;
}

export interface Locality {
  readonly city: string;
  readonly state: string;
  /** Nine digits. */
  readonly zip: string;
}

/** Only error 35 can come with a locality, which then has the state of the ZIP code. */
export interface LocalityCheck {
  readonly locality?: Locality;
  readonly error?: AddressError;
}

const ZIP = /^\d{5}(-?\d{4})?$/;

/** FSIS's abbreviation of Mount, as in ROCKY MT, which would otherwise be taken for a state and cut off. */
const MOUNT = 'MT';

/** Checks FSIS's one line for city and state, which may end in a ZIP code too, against the ZIP code field. */
export function checkLocality(cityState: string, zip: string, rules: AddressRules): LocalityCheck {
  if (zip === '') return { error: 20 };
  if (!/^\d+(-\d+)?$/.test(zip)) return { error: 21 };

  const words = toPlainUpper(cityState).replaceAll('.', '').split(/[ ,]+/).filter(Boolean);
  if (words.length === 0) return { error: 30 };
  if (words.join(' ') === 'NONE') return { error: 31 };

  const zipInLine = /^\d/.test(words.at(-1) ?? '') ? words.pop() : undefined;
  if (zipInLine !== undefined && !ZIP.test(zipInLine)) return { error: 22 };
  const zipState = ZIP.test(zip) ? rules.stateOf(zip.slice(0, 5)) : undefined;
  if (zipState === undefined) return { error: 23 };
  if (zipInLine !== undefined && zipInLine.slice(0, 5) !== zip.slice(0, 5)) return { error: 25 };

  const state = words.pop();
  if (state === undefined || state.length > 2 || (state === MOUNT && zipState !== MOUNT))
    return { error: 33 };
  if (words.length === 0) return { error: 34 };

  const locality = { city: words.join(' '), state: zipState, zip: zip.replace('-', '').padEnd(9, '0') };
  if (rules.validStates.includes(state)) return state === zipState ? { locality } : { error: 24 };
  return rules.validStates.includes(zipState) ? { locality, error: 35 } : { error: 35 };
}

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
