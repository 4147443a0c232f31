/** FLORIDA, the state's Medicaid eligibility system, and FSFN, its child welfare system. */
import type { Format } from '#sdk/format';
import type { Mapping } from '#sdk/mapping';
import { floridaEligibility, floridaEligibilityWithParents } from './formats/eligibility.js';
import { floridaReturn, floridaReturnWithParents } from './formats/return.js';

export const formats: readonly Format[] = [
  floridaEligibility,
  floridaEligibilityWithParents,
  floridaReturn,
  floridaReturnWithParents,
];

export async function loadMappings(): Promise<Mapping[]> {
  const { fsfnToFlorida } = await import('./fsfn-to-florida.js');
  const { floridaToFsfn } = await import('./florida-to-fsfn.js');
  const { floridaUnanswered } = await import('./florida-unanswered.js');
  return [fsfnToFlorida, floridaToFsfn, floridaUnanswered];
}
