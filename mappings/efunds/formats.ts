import type { Format } from '../../src/format/format.js';
import { efundsBenefits } from './layouts/benefits.js';
import { efundsCases } from './layouts/cases.js';
import { efundsExpungements } from './layouts/expungements.js';

export const formats: readonly Format[] = [efundsCases, efundsBenefits, efundsExpungements];
