import type { Mapping } from '../../src/format/mapping.js';
import { crsToDor } from './crs-to-dor.js';
import { dorToCrs } from './dor-to-crs.js';

export const mappings: readonly Mapping[] = [crsToDor, dorToCrs];
