import { countyWithFips } from '../../shared/federal/counties.js';
import type { Range } from '../../shared/federal/elements.js';
import { code, count, isBetween, isDay, isMonth } from '../../shared/federal/ranges.js';
import { stateWithFips, type State } from '../../shared/federal/states.js';
import { EXPECTED_PERIOD, isPeriod } from './period.js';

/** What is known of the file that a record is in. */
export interface Submission {
  readonly state?: State;
  readonly period?: string;
  /** Local agency codes that ACF has assigned in place of a county's. */
  readonly agencyCodes: readonly string[];
}

export interface AfcarsRange extends Range<Submission> {
  /** Codes that are known only from the research data set. They get a warning, and are not counted as errors. */
  readonly doubtful?: string;
}

export const stateCode: AfcarsRange = {
  width: 2,
  kind: 'digits',
  holds: (value, { state }) => (state ? value === state.fips : stateWithFips(value) !== undefined),
  expected: ({ state }) => (state ? `${state.fips}, the FIPS code of ${state.name}` : "a state's FIPS code"),
};

export const agencyCode: AfcarsRange = {
  width: 5,
  kind: 'digits',
  holds: (value, { state, agencyCodes }) =>
    (countyWithFips(value) !== undefined && value.startsWith(state?.fips ?? '')) ||
    agencyCodes.includes(value),
  expected: () => "the FIPS code of one of the state's counties, or a code listed in the setting agencyCodes",
};

export const periodEnd: AfcarsRange = {
  width: 6,
  kind: 'month',
  holds: isPeriod,
  expected: () => EXPECTED_PERIOD,
};
export const day: AfcarsRange = { width: 8, kind: 'day', holds: isDay, expected: () => 'a date as CCYYMMDD' };
export const month: AfcarsRange = {
  width: 6,
  kind: 'month',
  holds: isMonth,
  expected: () => 'a date as CCYYMM',
};

/** Zeros say that there is no such person. */
export const NO_YEAR = '0000';

export const year: AfcarsRange = {
  width: 4,
  kind: 'digits',
  holds: (value, { period = '9999' }) =>
    value === NO_YEAR || isBetween(value, 1900, Number(period.slice(0, 4))),
  expected: () => 'a year from 1900 to that of the report period',
};

export const dollars: AfcarsRange = { ...count(5), kind: 'rounded' };

export const applies = code('01');

export function codes(published: string, doubtful?: string): AfcarsRange {
  const range = code(published);
  return { ...range, doubtful, holds: code(published + (doubtful ?? '')).holds };
}

export const race: AfcarsRange = {
  width: 6,
  kind: 'digits',
  parts: [
    'American Indian or Alaska Native',
    'Asian',
    'Black or African American',
    'Native Hawaiian or Other Pacific Islander',
    'White',
    'Unable to Determine',
  ],
  holds: (value) => /^[01]{6}$/.test(value),
  expected: () => '0 or 1 in each of a to f',
};
