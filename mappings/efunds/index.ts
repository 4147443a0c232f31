/** eFunds, the vendor of North Carolina's EBT cards, and FSIS, the state's food assistance system. */
import type { Format } from '#sdk/format';
import type { Mapping } from '#sdk/mapping';
import { efundsBenefits } from './formats/benefits.js';
import { efundsCases } from './formats/cases.js';
import { efundsExpungements } from './formats/expungements.js';

export const formats: readonly Format[] = [efundsCases, efundsBenefits, efundsExpungements];

export async function loadMappings(): Promise<Mapping[]> {
  const { fsisToEfunds } = await import('./fsis-to-efunds.js');
  const { efundsToCrs } = await import('./efunds-to-crs.js');
  return [fsisToEfunds, efundsToCrs];
}
