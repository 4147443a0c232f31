import type { Format } from '../../src/format/format.js';
import { crsCash } from './cash.js';
import { crsExpungements } from './expungements.js';
import { crsObligations } from './obligations.js';
import { crsRelations } from './relations.js';

export const formats: readonly Format[] = [crsExpungements, crsCash, crsRelations, crsObligations];
