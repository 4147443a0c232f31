import type { Mapping } from '../../src/format/mapping.js';

export const mappings: readonly Mapping[] = [];
