import type { Mapping } from '#sdk/mapping';
import { efundsToCrs } from './efunds-to-crs.js';
import { fsisToEfunds } from './fsis-to-efunds.js';

export const mappings: readonly Mapping[] = [fsisToEfunds, efundsToCrs];
