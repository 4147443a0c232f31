import type { Format } from '../../src/format/format.js';
import { floridaEligibility } from './eligibility.js';
import { floridaReturn } from './return.js';

export const formats: readonly Format[] = [floridaEligibility, floridaReturn];
