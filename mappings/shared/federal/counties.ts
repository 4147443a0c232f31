import { COUNTIES_2010 } from './county-list.js';

export interface County {
  readonly fips: string;
  readonly name: string;
  /** The first month in which it exists, and the first in which it no longer does, as `yyyyMM`. */
  readonly from?: string;
  readonly until?: string;
  /** A second way to divide its state, which an agency may use and is not expected to. */
  readonly alternative?: boolean;
}

/** Codes that have come or gone since AFCARS began in October 1994. */
const CHANGES: readonly County[] = [
  { fips: '02063', name: 'Chugach Census Area', from: '201901' },
  { fips: '02066', name: 'Copper River Census Area', from: '201901' },
  { fips: '02105', name: 'Hoonah-Angoon Census Area', from: '200707' },
  { fips: '02158', name: 'Kusilvak Census Area', from: '201507' },
  { fips: '02195', name: 'Petersburg Borough', from: '200806' },
  { fips: '02198', name: 'Prince of Wales-Hyder Census Area', from: '200806' },
  { fips: '02201', name: 'Prince of Wales-Outer Ketchikan Census Area', until: '200806' },
  { fips: '02230', name: 'Skagway Municipality', from: '200707' },
  { fips: '02232', name: 'Skagway-Hoonah-Angoon Census Area', until: '200707' },
  { fips: '02261', name: 'Valdez-Cordova Census Area', until: '201901' },
  { fips: '02270', name: 'Wade Hampton Census Area', until: '201507' },
  { fips: '02275', name: 'Wrangell City and Borough', from: '200806' },
  { fips: '02280', name: 'Wrangell-Petersburg Census Area', until: '200806' },
  { fips: '08014', name: 'Broomfield County', from: '200112' },
  { fips: '09110', name: 'Capitol Planning Region', alternative: true },
  { fips: '09120', name: 'Greater Bridgeport Planning Region', alternative: true },
  { fips: '09130', name: 'Lower Connecticut River Valley Planning Region', alternative: true },
  { fips: '09140', name: 'Naugatuck Valley Planning Region', alternative: true },
  { fips: '09150', name: 'Northeastern Connecticut Planning Region', alternative: true },
  { fips: '09160', name: 'Northwest Hills Planning Region', alternative: true },
  { fips: '09170', name: 'South Central Connecticut Planning Region', alternative: true },
  { fips: '09180', name: 'Southeastern Connecticut Planning Region', alternative: true },
  { fips: '09190', name: 'Western Connecticut Planning Region', alternative: true },
  { fips: '12025', name: 'Dade County', until: '199712' },
  { fips: '12086', name: 'Miami-Dade County', from: '199712' },
  { fips: '30113', name: 'Yellowstone National Park', until: '199712' },
  { fips: '46102', name: 'Oglala Lakota County', from: '201505' },
  { fips: '46113', name: 'Shannon County', until: '201505' },
  { fips: '51515', name: 'Bedford city', until: '201307' },
  { fips: '51560', name: 'Clifton Forge city', until: '200107' },
  { fips: '51780', name: 'South Boston city', until: '199507' },
];

const parsed = new Map<string, ReadonlyMap<string, County>>();

function countiesEverIn(stateFips: string): ReadonlyMap<string, County> {
  let counties = parsed.get(stateFips);
  if (!counties) {
    const listed = (COUNTIES_2010[stateFips]?.split(';') ?? []).map((entry) => ({
      fips: stateFips + entry.slice(0, 3),
      name: entry.slice(4),
    }));
    const changed = CHANGES.filter(({ fips }) => fips.startsWith(stateFips));
    counties = new Map([...listed, ...changed].map((county) => [county.fips, county]));
    parsed.set(stateFips, counties);
  }
  return counties;
}

/** A retired code is still found, because case systems keep one for years after the Census Bureau drops it. */
export function countyWithFips(fips: string): County | undefined {
  return countiesEverIn(fips.slice(0, 2)).get(fips);
}

/** The counties that a state had in a month, in the order of their codes. */
export function listCounties(stateFips: string, month: string): County[] {
  return [...countiesEverIn(stateFips).values()]
    .filter(
      ({ from, until, alternative }) => !alternative && (!from || from <= month) && (!until || month < until),
    )
    .sort((a, b) => a.fips.localeCompare(b.fips));
}
