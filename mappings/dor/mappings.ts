import type { Mapping } from '../../src/format/mapping.js';
import { crsToDor } from './crs-to-dor.js';

export const mappings: readonly Mapping[] = [crsToDor];
