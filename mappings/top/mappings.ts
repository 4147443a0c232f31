import type { Mapping } from '#sdk/mapping';
import { crsToTopAddressRequest } from './crs-to-top-address-request.js';
import { crsToTop } from './crs-to-top.js';
import { missingAddressWorklist } from './top-missing-address.js';
import { topToCrs } from './top-to-crs.js';

export const mappings: readonly Mapping[] = [
  crsToTop,
  topToCrs,
  crsToTopAddressRequest,
  missingAddressWorklist,
];
