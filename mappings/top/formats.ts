import type { Format } from '#sdk/format';
import { topAddressRequest, topMissingAddress } from './layouts/address-lists.js';
import { topCollections } from './layouts/collections.js';
import { topUpdate } from './layouts/update.js';

export const formats: readonly Format[] = [topUpdate, topCollections, topMissingAddress, topAddressRequest];
