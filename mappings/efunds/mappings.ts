import type { Mapping } from '../../src/format/mapping.js';
import { efundsToCrs } from './efunds-to-crs.js';
import { fsisToEfunds } from './fsis-to-efunds.js';

export const mappings: readonly Mapping[] = [fsisToEfunds, efundsToCrs];
