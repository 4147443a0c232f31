import type { Mapping } from '#sdk/mapping';
import { crsToDor } from './crs-to-dor.js';
import { dorToCrs } from './dor-to-crs.js';

export const mappings: readonly Mapping[] = [crsToDor, dorToCrs];
