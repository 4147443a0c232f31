import type { Format } from '../../src/format/format.js';

export const formats: readonly Format[] = [];
