import type { Format } from '#sdk/format';
import { efundsBenefits } from './layouts/benefits.js';
import { efundsCases } from './layouts/cases.js';
import { efundsExpungements } from './layouts/expungements.js';

export const formats: readonly Format[] = [efundsCases, efundsBenefits, efundsExpungements];
