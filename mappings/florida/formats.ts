import type { Format } from '#sdk/format';
import { floridaEligibility } from './eligibility.js';
import { floridaReturn } from './return.js';

export const formats: readonly Format[] = [floridaEligibility, floridaReturn];
