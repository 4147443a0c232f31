/** The Treasury Offset Program, which takes debts from federal payments. */
import type { Format } from '#sdk/format';
import type { Mapping } from '#sdk/mapping';
import { topAddressRequest, topMissingAddress } from './formats/address-lists.js';
import { topCollections } from './formats/collections.js';
import { topUpdate } from './formats/update.js';

export const formats: readonly Format[] = [topUpdate, topCollections, topMissingAddress, topAddressRequest];

export async function loadMappings(): Promise<Mapping[]> {
  const { crsToTop } = await import('./crs-to-top.js');
  const { topToCrs } = await import('./top-to-crs.js');
  const { crsToTopAddressRequest } = await import('./crs-to-top-address-request.js');
  const { missingAddressWorklist } = await import('./top-missing-address.js');
  return [crsToTop, topToCrs, crsToTopAddressRequest, missingAddressWorklist];
}
